//! The words for escape analysis.

use tailwater_flow::{Effects, LocalObjects, find_frame_objects};

use super::Facts;

pub(super) fn in_registers(facts: &mut Facts) {
    let effects = Effects::analyse(facts.program);
    let objects = LocalObjects::find(facts.program, || &effects);
    for (subject, statement) in facts.statements() {
        if statement.result.is_some_and(|result| objects.contains(result)) {
            facts.add(subject, "only taken apart in this procedure, so it lives in registers");
        }
    }
}

pub(super) fn in_frames(facts: &mut Facts) {
    let objects = find_frame_objects(facts.program, &Effects::analyse(facts.program));
    for (subject, statement) in facts.statements() {
        if statement.result.is_some_and(|result| objects.contains(&result)) {
            facts.add(subject, "no callee keeps it, so it lives in the frame");
        }
    }
}
