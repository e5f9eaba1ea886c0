//! The staged result equals the one from scratch.

use std::collections::BTreeMap;

use tailwater_flow::Flow;
use tailwater_flow::staged::analyse_whole;
use tailwater_harness::{files, fuzz};
use tailwater_ir::{Type, anf};
use tailwater_summary::Linked;
use tailwater_syntax::Span;

use crate::project::Project;
use crate::{Files, Shelf};

/// Plugging rules together must give all that the analysis of the same program in one piece does.
#[track_caller]
fn assert_one_solution(linked: &Linked, name: &str) {
    let (plugged, whole) = (linked.solve(), analyse_whole(&linked.program));
    for (var, data) in &linked.program.tables.vars {
        assert_eq!(plugged.type_of(var), whole.type_of(var), "{name}: {data:?}");
    }
    assert!(plugged == whole, "{name}");
}

/// What the user's variables hold, in terms that do not depend on how anything is numbered.
fn facts(program: &anf::Program, flow: &Flow) -> BTreeMap<Span, Vec<(Type, Vec<String>)>> {
    let mut facts = BTreeMap::<Span, Vec<_>>::new();
    let tables = &program.tables;
    for (var, data) in tables.vars.iter().filter(|(_, data)| data.span.is_user()) {
        let ty = flow.type_of(var);
        let records = ty.records().filter_map(|record| tables.records.get(record));
        let names = records.map(|record| tables.names[record.name].to_owned());
        let own = names.filter(|name| name == "t" || name.starts_with("point-"));
        facts.entry(data.span).or_default().push((ty - Type::RECORD, own.collect()));
    }
    facts
}

#[test]
fn after_any_edits_the_result_is_that_from_scratch() {
    let (mut reused, mut summarized) = (0, 0);
    for seed in 0..12 {
        let (mut project, mut shelf) = (Project::new(seed), Shelf::default());
        for step in 0..15 {
            project.edit();
            let (mut files, name) = (project.files(), format!("seed {seed}, step {step}"));
            let (staged, whole) = (files.assemble("main.scm", &mut shelf), files.lower_whole("main.scm"));
            assert_eq!(staged.as_ref().err(), whole.as_ref().err(), "{name}");
            assert_eq!(whole.is_err(), project.broken.is_some(), "{name}: {:?}", whole.err());
            let (Ok((staged, work)), Ok(whole)) = (staged, whole) else { continue };
            assert!(!work.is_whole, "{name}");
            (reused, summarized) = (reused + work.reused, summarized + work.summarized);

            let (fresh, _) = files.assemble("main.scm", &mut Shelf::default()).unwrap();
            assert!(format!("{:?}", staged.program) == format!("{:?}", fresh.program), "{name}");
            assert_one_solution(&staged, &name);
            let (found, expected) =
                (facts(&staged.program, &staged.solve()), facts(&whole, &analyse_whole(&whole)));
            assert_eq!(found.len(), expected.len(), "{name}");
            found.iter().zip(&expected).for_each(|(found, expected)| assert_eq!(found, expected, "{name}"));
        }
    }
    assert!(reused > summarized && summarized > 150, "{reused} were reused and {summarized} were not");
}

#[test]
fn the_standard_summaries_give_the_solution_of_the_whole_program() {
    let folders = ["examples", "tests/cases", "tests/programs"];
    let paths = folders.iter().flat_map(|folder| files::scheme_files(&files::root().join(folder)).unwrap());
    let (mut staged, mut whole) = (0, 0);
    for path in paths {
        let (linked, work) = Files::default().assemble(&path, &mut Shelf::default()).unwrap();
        *(if work.is_whole { &mut whole } else { &mut staged }) += 1;
        if !work.is_whole {
            assert_one_solution(&linked, &path.to_string_lossy());
        }
    }
    assert!(staged > 4 * whole, "{whole} programs were expanded whole");
    for seed in 0..4 {
        let mut files = Files::default();
        files.write("main.scm", &fuzz::source(seed));
        assert_one_solution(
            &files.assemble("main.scm", &mut Shelf::default()).unwrap().0,
            &format!("seed {seed}"),
        );
    }
}
