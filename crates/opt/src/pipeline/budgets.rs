//! Where a budget made a pass do less than it could have, for `--timings`.

use std::collections::{BTreeMap, BTreeSet};

use tailwater_ir::Func;
use tailwater_ir::cps::Program;
use tailwater_syntax::Sources;

/// A note names this many procedures, and counts the others.
const MAX_NAMED: usize = 5;

/// The functions, by what they lost.
#[derive(Default)]
pub(crate) struct Cuts(BTreeMap<&'static str, BTreeSet<Option<Func>>>);

impl Cuts {
    /// `loss` starts with the name of the pass. With no function, it concerns the whole program.
    pub fn note(&mut self, loss: &'static str, func: Option<Func>) {
        self.0.entry(loss).or_default().insert(func);
    }

    /// A line for each kind of loss.
    pub fn describe(&self, program: &Program, sources: &Sources) -> Vec<String> {
        let place = |&func: &Option<Func>| match func {
            None => "the whole program".to_owned(),
            Some(func) if func == program.main => "the top level".to_owned(),
            Some(func) => {
                let (name, span) = (program.functions[func].name, program.functions[func].span);
                let name = &program.tables.names[name];
                match sources.locate(span).filter(|_| span.is_user()) {
                    Some(location) => format!("`{name}` ({}:{})", location.file, location.line),
                    None => format!("the standard `{name}`"),
                }
            }
        };
        let line = |(loss, funcs): (&&str, &BTreeSet<_>)| {
            let mut places: Vec<String> = funcs.iter().take(MAX_NAMED).map(place).collect();
            places.extend((funcs.len() > MAX_NAMED).then(|| format!("and {} more", funcs.len() - MAX_NAMED)));
            format!("{loss}, in {}", places.join(", "))
        };
        self.0.iter().map(line).collect()
    }
}
