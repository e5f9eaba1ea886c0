//! The `clif` and `asm` dumps, with the place in the source of each line.

use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{self, DebugTag, ExternalName, InstructionData};
use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::write::{FuncWriter, PlainWriter, write_block_header};
use cranelift_entity::SecondaryMap;
use cranelift_module::{FuncId, Module};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tailwater_ir::Func;
use tailwater_ir::listing::{Line, Section};
use tailwater_syntax::Span;

use crate::unit::{Piece, Unit, compile_function};

/// How Cranelift starts the line that gives the tags of the machine instruction before it.
const TAG_LINE: &str = "  ; ^-- debug";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

impl Unit<'_> {
    /// The lines of the functions that `shown` picks.
    pub fn list(&self, listing: Listing, shown: impl Fn(Func) -> bool) -> Result<Vec<Section>, String> {
        let declarations = self.shared.module.declarations();
        let symbol = |id| declarations.get_function_decl(id).linkage_name(id).into_owned();
        let (isa, unverified) = (&*self.isa, without_verifier(&*self.isa)?);
        let pieces: Vec<&Piece> = self.pieces.iter().filter(|piece| shown(piece.func)).collect();
        let list = |piece: &Piece| {
            if isa.flags().enable_verifier() {
                cranelift_codegen::verify_function(&piece.clif, isa).map_err(|errors| errors.to_string())?;
            }
            let mut lines =
                vec![Line { text: format!("; {}", symbol(piece.id)), span: piece.sites[0].1.span }];
            lines.extend(match listing {
                Listing::Clif => clif_lines(piece, &symbol),
                Listing::Assembly => assembly_lines(piece, &*unverified, &symbol)?,
            });
            Ok(Section { key: piece.id.as_u32(), lines })
        };
        pieces.into_par_iter().map(list).collect()
    }
}

fn unplaced(text: &str) -> Line {
    Line { text: text.to_owned(), span: Span::NONE }
}

/// Cranelift knows functions only by number, so `symbol` names them.
fn clif_lines(piece: &Piece, symbol: &dyn Fn(FuncId) -> String) -> Vec<Line> {
    const WRITES: &str = "a string takes every write";
    let clif = &piece.clif;
    let mut preamble = format!("function {}{} {{\n", clif.name, clif.signature);
    PlainWriter.write_preamble(&mut preamble, clif).expect(WRITES);
    for name in clif.params.user_named_funcs().values() {
        let symbol = symbol(FuncId::from_u32(name.index));
        preamble = preamble.replace(&format!(" {name} "), &format!(" %{symbol} "));
    }
    let mut lines: Vec<Line> = preamble.lines().map(unplaced).collect();
    for block in &clif.layout {
        let mut header = String::new();
        write_block_header(&mut header, clif, block, 4).expect(WRITES);
        lines.push(unplaced(header.trim_end()));
        for instruction in clif.layout.block_insts(block) {
            let text = format!("    {}", clif.dfg.display_inst(instruction));
            lines.push(Line { text, span: piece.span_of(instruction) });
        }
    }
    lines.push(unplaced("}"));
    lines
}

/// Cranelift's listing has no source locations, but it does show debug tags, which change no code.
fn assembly_lines(
    piece: &Piece,
    isa: &dyn TargetIsa,
    symbol: &dyn Fn(FuncId) -> String,
) -> Result<Vec<Line>, String> {
    let mut clif = piece.clif.clone();
    for instruction in piece.clif.layout.blocks().flat_map(|block| piece.clif.layout.block_insts(block)) {
        clif.debug_tags.set(instruction, [DebugTag::User(instruction.as_u32())]);
    }
    let (code, clif) = compile_function(clif, isa, true)?;
    let callees = clif.params.user_named_funcs().iter();
    let callees: FxHashMap<String, String> = callees
        .map(|(reference, name)| (reference.to_string(), symbol(FuncId::from_u32(name.index))))
        .collect();
    let branches = branches_by_label(&clif);

    let mut lines: Vec<Line> = Vec::new();
    // A line is its block's branch, which has no tag, until a tag after it says otherwise. So the moves of the
    // register allocator go with the instruction that they prepare.
    let (mut span, mut first_untagged) = (piece.sites[0].1.span, 0);
    for text in code.vcode.unwrap_or_default().lines() {
        if text.starts_with(TAG_LINE) {
            let Some(number) = user_operand(text).and_then(|(_, number, _)| number.parse().ok()) else {
                continue;
            };
            let instruction = ir::Inst::from_u32(number);
            lines[first_untagged..].iter_mut().for_each(|line| line.span = piece.span_of(instruction));
            first_untagged = lines.len();
            // AArch64's listing shows every callee as 0.
            if let InstructionData::Call { func_ref, .. } = clif.dfg.insts[instruction]
                && let ExternalName::User(callee) = clif.dfg.ext_funcs[func_ref].name
                && let Some(line) = lines.last_mut().filter(|line| line.text == "  bl 0")
            {
                line.text = format!("  bl {}", callees[&callee.to_string()]);
            }
        } else if let Some(label) = text.strip_prefix("block").and_then(|rest| rest.strip_suffix(':')) {
            // A jump to the next instruction is listed, but is not in the machine code.
            lines.pop_if(|line| {
                let words: Vec<&str> = line.text.split_whitespace().collect();
                matches!(words[..], ["jmp" | "b", target] if target.strip_prefix("label") == Some(label))
            });
            lines.push(unplaced(&format!("label{label}:")));
            let branch = label.parse().ok().and_then(|label: usize| branches.get(label));
            (span, first_untagged) =
                (branch.map_or(Span::NONE, |&branch| piece.span_of(branch)), lines.len());
        } else if !text.trim_start().starts_with("uninit") {
            let named = user_operand(text).and_then(|(before, reference, after)| {
                Some(format!("{before}{}{after}", callees.get(reference)?))
            });
            lines.push(Line { text: named.unwrap_or_else(|| text.to_owned()), span });
        }
    }
    Ok(lines)
}

/// The branch that ends each block of the machine code. Cranelift numbers the blocks in reverse postorder,
/// and puts after each one a block for each of its critical edges.
fn branches_by_label(clif: &ir::Function) -> Vec<ir::Inst> {
    let branch_of = |block| clif.layout.last_inst(block).expect("a block ends in a branch");
    let targets_of = |block| {
        let calls = clif.dfg.insts[branch_of(block)]
            .branch_destination(&clif.dfg.jump_tables, &clif.dfg.exception_tables);
        calls.iter().map(|call| call.block(&clif.dfg.value_lists))
    };
    let mut ways_in = SecondaryMap::<ir::Block, usize>::new();
    clif.layout.blocks().flat_map(targets_of).for_each(|target| ways_in[target] += 1);
    let dominators = DominatorTree::with_function(clif, &ControlFlowGraph::with_function(clif));
    let with_edges = |&block| {
        let is_fork = targets_of(block).len() > 1;
        let edges = targets_of(block).filter(|&target| is_fork && ways_in[target] > 1).count();
        std::iter::repeat_n(branch_of(block), 1 + edges)
    };
    dominators.cfg_rpo().flat_map(with_edges).collect()
}

/// Splits a line around `User(...)`, which is how Cranelift prints both our tags and our functions.
fn user_operand(line: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = line.split_once("User(")?;
    rest.split_once(')').map(|(inside, after)| (before, inside, after))
}

/// The verifier allows debug tags only on calls.
fn without_verifier(isa: &dyn TargetIsa) -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    for flag in isa.flags().iter().filter(|flag| flag.name != "enable_verifier") {
        flags.set(flag.name, &flag.value_string()).map_err(|error| error.to_string())?;
    }
    flags.set("enable_verifier", "false").map_err(|error| error.to_string())?;
    isa::Builder::from_target_isa(isa).finish(settings::Flags::new(flags)).map_err(|error| error.to_string())
}
