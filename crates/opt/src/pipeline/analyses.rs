//! The results of the analyses that passes share. Each is kept until a pass runs that does not preserve it.

use std::cell::OnceCell;

use tailwater_flow::calls::Census;
use tailwater_flow::{Effects, Flow};
use tailwater_ir::cps::Program;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Analysis {
    /// What the flow analysis finds of each variable. It stays true while variables keep their meaning.
    Flow,
    /// What it finds of each continuation and check, which it names by position.
    Reachability,
    Effects,
    Census,
}

#[derive(Default)]
pub(super) struct Analyses {
    flow: Option<Flow>,
    has_reachability: bool,
    effects: OnceCell<Effects>,
    census: OnceCell<Census>,
    /// What the running pass has declared that it needs.
    pub allowed: &'static [Analysis],
}

impl Analyses {
    pub fn set_flow(&mut self, flow: Flow) {
        (self.flow, self.has_reachability) = (Some(flow), true);
    }

    /// Whether the flow analysis must run before a pass that needs these. The others run when first asked for.
    pub fn lacks_flow(&self, needs: &[Analysis]) -> bool {
        (needs.contains(&Analysis::Flow) && self.flow.is_none())
            || (needs.contains(&Analysis::Reachability) && !self.has_reachability)
    }

    pub fn flow(&self) -> &Flow {
        self.require(Analysis::Flow);
        self.flow.as_ref().expect("the analysis has run")
    }

    pub fn effects(&self, program: &Program) -> &Effects {
        self.require(Analysis::Effects);
        self.effects.get_or_init(|| Effects::analyse(program))
    }

    pub fn census(&self, program: &Program) -> &Census {
        self.require(Analysis::Census);
        self.census.get_or_init(|| Census::take(program))
    }

    pub fn keep_only(&mut self, preserved: &[Analysis]) {
        self.has_reachability &= preserved.contains(&Analysis::Reachability);
        self.flow.take_if(|_| !preserved.contains(&Analysis::Flow));
        if !preserved.contains(&Analysis::Effects) {
            self.effects.take();
        }
        if !preserved.contains(&Analysis::Census) {
            self.census.take();
        }
    }

    fn require(&self, analysis: Analysis) {
        assert!(self.allowed.contains(&analysis), "the pass has not declared that it needs {analysis:?}");
    }
}
