//! The table of [`Position`]s, from which the runtime makes its reports of errors.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use tailwater_abi::image::{NO_POSITION, Position};
use tailwater_ir::{InlinedCall, Site, Tables, cps};
use tailwater_syntax::{Sources, Span};

use crate::image::Texts;
use crate::procedures::Procedures;

/// A longer line is generated or minified, and showing it would not help.
const LONGEST_SOURCE_LINE: usize = 240;

pub struct Positions<'a> {
    tables: &'a Tables,
    sources: &'a Sources,
    /// What to call the sources that do not go by their own names.
    renamed: FxHashMap<&'a str, String>,
    procedures: Procedures,
    pub entries: Vec<[u32; size_of::<Position>() / 4]>,
    /// By the start of a span and the index of its inlined call.
    indices: FxHashMap<(u32, u32), u32>,
    of_inlined_calls: FxHashMap<InlinedCall, u32>,
}

impl<'a> Positions<'a> {
    pub fn new(program: &'a cps::Program, sources: &'a Sources, names_from: Option<&Path>) -> Positions<'a> {
        let names = sources.user_files().iter().map(|file| file.name());
        let renamed = names.filter_map(|name| Some((name, way_to(Path::new(name), names_from?)?))).collect();
        let (indices, of_inlined_calls) = Default::default();
        Positions {
            tables: &program.tables,
            sources,
            renamed,
            procedures: Procedures::new(program),
            entries: Vec::new(),
            indices,
            of_inlined_calls,
        }
    }

    /// An index into the table, or [`NO_POSITION`].
    pub fn of_site(&mut self, site: Site, texts: &mut Texts) -> u32 {
        let calls = std::iter::successors(site.inlined_at, |&call| self.tables.inlined_calls[call].1);
        let unplaced: Vec<_> = calls.take_while(|call| !self.of_inlined_calls.contains_key(call)).collect();
        for call in unplaced.into_iter().rev() {
            let (span, outer) = self.tables.inlined_calls[call];
            let index = self.add(span, outer, texts);
            self.of_inlined_calls.insert(call, index);
        }
        self.add(site.span, site.inlined_at, texts)
    }

    fn add(&mut self, span: Span, inlined_at: Option<InlinedCall>, texts: &mut Texts) -> u32 {
        let outer = inlined_at.map_or(NO_POSITION, |call| self.of_inlined_calls[&call]);
        let Some(file) = self.sources.file_of(span).filter(|_| span.is_user()) else { return outer };
        *self.indices.entry((span.start, outer)).or_insert_with(|| {
            let (line, column) = file.line_and_column(file.extent(span).start);
            let starts = file.line_starts();
            let text = file.text()[starts[line - 1]..starts.get(line).copied().unwrap_or(file.text().len())]
                .trim_end();
            let procedure = self.procedures.holding(span).map_or("", |(_, name)| &self.tables.names[name]);
            let name = self.renamed.get(file.name()).map_or(file.name(), String::as_str);
            let [[a, b], [c, d], [e, f]] =
                [name, procedure, if text.len() > LONGEST_SOURCE_LINE { "" } else { text }]
                    .map(|text| texts.add(text));
            self.entries.push([a, b, line as u32, column as u32, c, d, e, f, outer]);
            self.entries.len() as u32 - 1
        })
    }
}

/// The path of a file as seen from a folder, if their texts alone can tell.
fn way_to(file: &Path, folder: &Path) -> Option<String> {
    let [to, from] = [file, folder]
        .map(|path| path.components().filter(|&step| step != Component::CurDir).collect::<Vec<_>>());
    let shared = to.iter().zip(&from).take_while(|(left, right)| left == right).count();
    let up = from[shared..]
        .iter()
        .map(|step| matches!(step, Component::Normal(_)).then_some(Component::ParentDir));
    // A path that starts at the root replaces all that comes before it.
    let way: PathBuf = up.chain(to[shared..].iter().copied().map(Some)).collect::<Option<_>>()?;
    Some(way.to_string_lossy().into_owned())
}

#[test]
fn a_way_does_not_depend_on_where_both_paths_start() {
    for (file, folder, way) in [
        ("main.scm", "", Some("main.scm")),
        ("./a/parts/x.sld", "a", Some("parts/x.sld")),
        ("/p/lib/x.sld", "/p/src", Some("../lib/x.sld")),
        ("../lib/x.sld", "", Some("../lib/x.sld")),
        ("/usr/x.sld", "src", Some("/usr/x.sld")),
        ("lib/x.sld", "/p/src", None),
        ("lib/x.sld", "../src", None),
    ] {
        assert_eq!(way_to(Path::new(file), Path::new(folder)).as_deref(), way, "{file}");
    }
}
