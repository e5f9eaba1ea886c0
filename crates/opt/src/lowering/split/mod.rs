//! Cuts a huge function into parts, because the cost of code generation grows faster than the size of
//! a function, and one function can use only one core.
//!
//! A part is a function that takes the variables that are live where it starts, and the way into it
//! is a tail call. So the stack is as deep as before, a captured continuation or a backtrace sees one
//! frame as before, and nothing dead is kept.
//!
//! Needs:  closure conversion and representations.
//! Leaves: needless jumps, for `jumps`.
//! Order:  after every optimization, so that none loses sight of anything.

mod inputs;
mod regions;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Function, Graph, Liveness, Program};
use tailwater_ir::{Atom, Callee, Entry, Func, Op, Site, Statement, Tables, Type, Var};

use crate::edit::proofs::{Restater, claims, justified, parameter_proofs};
use crate::pipeline::budgets::Cuts;
use inputs::Inputs;
use regions::{Region, Regions};

/// A function with no more statements and exits than this stays whole.
const MAX_WHOLE: usize = 8000;
/// Each call lists the live variables, so the limit is lower where more than this many are.
const WIDE: usize = 256;
const MAX_WHOLE_AND_WIDE: usize = 1500;

pub(crate) fn split_huge_functions(program: &mut Program, cuts: &mut Cuts) {
    for func in live_funcs(program) {
        if is_huge(&program.functions[func].body) {
            cuts.note("split: code was generated in parts", Some(func));
            split(program, func);
        }
    }
}

fn is_huge(body: &Body) -> bool {
    let is_wide = || {
        body.values().any(|block| block.is_wider_than(WIDE))
            || Liveness::no_wider_than(body, &Graph::new(body), WIDE).is_none()
    };
    let weight: usize = body.values().map(regions::weight).sum();
    weight > MAX_WHOLE || (weight > MAX_WHOLE_AND_WIDE && is_wide())
}

fn split(program: &mut Program, func: Func) {
    let regions = Regions::choose(&mut program.functions[func].body);
    Restater::default().localize(program, func);
    let mut body = std::mem::take(&mut program.functions[func].body);
    let inputs = Inputs::find(&mut program.tables, &body, &regions);
    let mut parts = SecondaryMap::with_default(func);
    for region in regions.members.keys().skip(1) {
        let whole = program.functions[func].with_body(Body::new());
        let part = Function { rest: false, alternate: None, closure: None, entry: Entry::Unused, ..whole };
        parts[region] = program.functions.push(part);
    }
    for region in regions.members.keys() {
        let function = &mut program.functions[parts[region]];
        let mut builder = PartBuilder {
            tables: &mut program.tables,
            source: &mut body,
            regions: &regions,
            inputs: &inputs,
            parts: &parts,
            region,
            renamed: FxHashMap::default(),
            output: Body::new(),
        };
        if region != Region::FIRST {
            function.params = builder.add_entry();
        }
        function.body = builder.finish();
    }
}

struct PartBuilder<'a> {
    tables: &'a mut Tables,
    /// The parameters of its continuations and the proofs about them stay, while their other contents move to the parts.
    source: &'a mut Body,
    regions: &'a Regions,
    inputs: &'a Inputs,
    parts: &'a SecondaryMap<Region, Func>,
    region: Region,
    /// What the part calls the variables that other parts bind.
    renamed: FxHashMap<Var, Var>,
    output: Body,
}

impl PartBuilder<'_> {
    /// Adds a start that receives the inputs and goes on to the next block, and gives the parameters.
    fn add_entry(&mut self) -> Vec<Var> {
        let head = self.regions.head(self.region);
        let (mut params, site) = (self.parameters_like(head), self.source[head].exit.site);
        let jump = Exit::new(ExitKind::Jump(Cont::from_u32(1)), params.iter().map(|&var| var.into()), site);
        let mut entry = Block::new(Vec::new(), jump);
        entry.statements = parameter_proofs(&self.source[head], &self.source[head].params, &params);
        params.extend(self.inputs.passed[self.region].iter().map(|&var| self.rename(var)));
        for &(var, bundle, index) in &self.inputs.unpacked[self.region] {
            let (args, result) =
                ([self.renamed[&bundle].into(), Atom::fixnum(index as i64)], self.rename(var));
            let load = Statement { result: Some(result), op: Op::VectorRef, args: args.into(), site };
            entry.statements.extend(justified(self.tables, load));
            entry.statements.extend(claims(self.tables, &[result], site));
        }
        self.output.push(entry);
        params
    }

    fn rename(&mut self, var: Var) -> Var {
        *self.renamed.entry(var).or_insert_with(|| self.tables.duplicate(var))
    }

    fn parameters_like(&mut self, cont: Cont) -> Vec<Var> {
        self.source[cont].params.iter().map(|&param| self.tables.duplicate(param)).collect()
    }

    /// Moves the region's continuations in, and sends the edges that leave it to tail calls.
    fn finish(mut self) -> Body {
        let mut places = FxHashMap::default();
        for &cont in &self.regions.members[self.region] {
            let block = &mut self.source[cont];
            let left = Block::new(block.params.clone(), Exit::unreachable(block.exit.site));
            let statements = block.leading_proofs().to_vec();
            let mut block = std::mem::replace(block, Block { statements, cold: block.cold, ..left });
            for operand in block.operands_mut() {
                *operand =
                    operand.var().and_then(|var| self.renamed.get(&var)).map_or(*operand, |&var| var.into());
            }
            places.insert(cont, self.output.push(block));
        }
        for cont in &self.regions.members[self.region] {
            let mut exit = self.output[places[cont]].exit.clone();
            let place = places[cont];
            exit.map_successors(|next| *places.entry(next).or_insert_with(|| self.add_departure(next)));
            self.output[place].exit = exit;
        }
        cps::renumber(&mut self.output);
        self.output
    }

    /// A continuation that stands for the head of another region, and calls its part.
    fn add_departure(&mut self, head: Cont) -> Cont {
        let (target, site) = (self.regions.of[head], self.source[head].exit.site);
        let params = self.parameters_like(head);
        let mut statements = parameter_proofs(&self.source[head], &self.source[head].params, &params);
        let call = ExitKind::Call(Callee::Direct(self.parts[target]), None);
        let passed = self.inputs.passed[target].iter().map(|&var| self.pass(var, site, &mut statements));
        let args = params.iter().copied().chain(passed).map(Atom::Var);
        let exit = Exit::new(call, [Atom::UNSPECIFIED].into_iter().chain(args), site);
        self.output.push(Block { params, statements, exit, cold: self.source[head].cold })
    }

    /// This part's variable for an input of another. A bundle that was not passed in is made here.
    fn pass(&mut self, var: Var, site: Site, statements: &mut Vec<Statement>) -> Var {
        match (self.renamed.get(&var), self.inputs.bundles.get(&var)) {
            (Some(&received), _) => received,
            (None, Some(members)) => {
                let bundle = self.tables.temporary(site.span, Type::VECTOR);
                let args = members.iter().map(|&member| member.into()).collect();
                statements.push(Statement { result: Some(bundle), op: Op::Vector, args, site });
                bundle
            }
            (None, None) => var,
        }
    }
}
