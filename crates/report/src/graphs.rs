//! The call graph and the control-flow graphs of a program, as JSON and for Graphviz.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use tailwater_flow::Flow;
use tailwater_ir::cps::{self, Cont, ExitKind};
use tailwater_ir::{Callee, Func, PrintOptions};
use tailwater_syntax::{Sources, Span};

/// What a call of a procedure that has escaped is said to call. No procedure's name has a space.
const ESCAPED: &str = "an escaped procedure";

pub struct Graphs(Vec<Function>);

struct Function {
    name: String,
    span: Span,
    blocks: Vec<Block>,
}

struct Block {
    cont: Cont,
    lines: Vec<String>,
    successors: Vec<Cont>,
    calls: Vec<String>,
    is_direct: bool,
}

impl Graphs {
    pub fn new(program: &cps::Program, flow: &Flow, shown: &PrintOptions) -> Graphs {
        let mut funcs: Vec<Func> = program.live_functions().map(|(func, _)| func).collect();
        funcs.sort_by_key(|&func| program.functions[func].span.start);
        let texts = cps::print_blocks(program, &funcs);
        let names: BTreeMap<Func, String> =
            funcs.iter().zip(&texts).map(|(&func, text)| (func, text.0.clone())).collect();
        let mut functions = Vec::new();
        for (&func, (name, texts)) in funcs.iter().zip(texts) {
            let function = &program.functions[func];
            let is_named =
                |wanted: &String| program.tables.names[function.name] == **wanted || name == *wanted;
            if !(shown.all || function.span.is_user()) || !shown.function.as_ref().is_none_or(is_named) {
                continue;
            }
            let blocks = function.body.iter().zip(texts).map(|((cont, block), lines)| {
                let calls = match targets(program, flow, &block.exit) {
                    Some(targets) => targets.iter().filter_map(|target| names.get(target).cloned()).collect(),
                    None => vec![ESCAPED.to_owned()],
                };
                let is_direct = matches!(block.exit.kind, ExitKind::Call(callee, _) if callee.known().is_some() || block.exit.args[0].is_constant());
                Block { cont, lines, successors: block.exit.successors().to_vec(), calls, is_direct }
            });
            functions.push(Function { blocks: blocks.collect(), name, span: function.span });
        }
        Graphs(functions)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn to_json(&self, sources: &Sources) -> String {
        let block = |block: &Block| {
            let successors: Vec<String> = block.successors.iter().map(Cont::to_string).collect();
            json!({"label": block.cont.to_string(), "code": block.lines, "successors": successors, "calls": block.calls})
        };
        let functions = self.0.iter().map(|function| {
            let location = sources.locate(function.span);
            let calls: BTreeSet<&String> = function.blocks.iter().flat_map(|block| &block.calls).collect();
            json!({
                "name": function.name,
                "file": location.as_ref().map(|location| location.file),
                "line": location.as_ref().map(|location| location.line),
                "column": location.as_ref().map(|location| location.column),
                "calls": calls,
                "blocks": function.blocks.iter().map(block).collect::<Value>(),
            })
        });
        format!("{:#}\n", json!({"functions": functions.collect::<Value>()}))
    }

    /// A call through a closure is dashed.
    pub fn calls_dot(&self) -> String {
        let mut text = "digraph calls {\n".to_owned();
        for function in &self.0 {
            text += &format!("  \"{}\";\n", escape(&function.name));
            let calls = function
                .blocks
                .iter()
                .flat_map(|block| block.calls.iter().map(|callee| (callee, block.is_direct)));
            for (callee, is_direct) in calls.collect::<BTreeSet<_>>() {
                let style = if is_direct { "" } else { " [style=dashed]" };
                text += &format!("  \"{}\" -> \"{}\"{style};\n", escape(&function.name), escape(callee));
            }
        }
        text + "}\n"
    }

    pub fn control_flow_dot(&self) -> String {
        let mut text = "digraph control {\n  node [shape=box, fontname=monospace];\n".to_owned();
        for (index, function) in self.0.iter().enumerate() {
            text += &format!("  subgraph cluster{index} {{\n    label=\"{}\";\n", escape(&function.name));
            for Block { cont, lines, successors, .. } in &function.blocks {
                let label: String = lines.iter().map(|line| escape(line) + "\\l").collect();
                text += &format!("    f{index}{cont} [label=\"{label}\"];\n");
                successors
                    .iter()
                    .for_each(|next| text += &format!("    f{index}{cont} -> f{index}{next};\n"));
            }
            text += "  }\n";
        }
        text + "}\n"
    }
}

/// The clauses that an exit may call, unless some have escaped.
fn targets(program: &cps::Program, flow: &Flow, exit: &cps::Exit) -> Option<Vec<Func>> {
    let ExitKind::Call(callee, _) = exit.kind else { return Some(Vec::new()) };
    if let Some(func) = callee.known() {
        return Some(vec![func]);
    }
    let firsts = flow.procedures(exit.args[0])?.into_iter();
    Some(match callee {
        Callee::Generic => {
            firsts.filter_map(|first| program.clause_for(first, exit.args.len() - 1)).collect()
        }
        _ => firsts.flat_map(|first| program.clauses(first)).collect(),
    })
}

/// Text for the inside of a quoted string of DOT, where it must stay text.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}
