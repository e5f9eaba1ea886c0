//! Takes small objects apart where they are sent, and puts them together again where they arrive.
//!
//! A layout is the finding of the pass's own analysis, so both ends state it in proofs.

use tailwater_ir::cps::Block;
use tailwater_ir::{Aggregate, Atom, Fact, Statement, Tables, Type, Var};

use super::proofs::claims;

/// A kind of object, with the types of its fields.
#[derive(Clone, PartialEq)]
pub(crate) struct Layout {
    pub kind: Aggregate,
    pub fields: Vec<Type>,
}

impl Layout {
    pub(crate) fn made_by(tables: &Tables, statement: &Statement) -> Option<Layout> {
        let kind = Aggregate::made_by(statement.op)?;
        Some(Layout { kind, fields: statement.args.iter().map(|&arg| tables.type_of(arg)).collect() })
    }

    /// A layout for the objects of both, if they are alike.
    pub(crate) fn join(&self, other: &Layout) -> Option<Layout> {
        let fields = self.fields.iter().zip(&other.fields).map(|(&left, &right)| left | right).collect();
        (self.kind == other.kind && self.fields.len() == other.fields.len())
            .then_some(Layout { kind: self.kind, fields })
    }
}

/// Replaces each operand of the block's exit that has a layout by its fields.
pub(crate) fn spread(tables: &mut Tables, block: &mut Block, layouts: &[Option<&Layout>]) {
    let site = block.exit.site;
    for (arg, layout) in std::mem::take(&mut block.exit.args).into_iter().zip(layouts) {
        let Some(Layout { kind, fields }) = layout else {
            block.exit.args.push(arg);
            continue;
        };
        let ty = kind.maker().result_type(tables, |_| Type::ANY).observable();
        if !tables.type_of(arg).within(ty) {
            block.statements.push(Statement::proof(Fact::Type(ty), &[arg], site));
        }
        for (index, &ty) in (0..).zip(fields) {
            let (part, element) = (tables.temporary(site.span, ty), [arg, Atom::fixnum(index.into())]);
            if matches!(kind, Aggregate::Vector | Aggregate::Values) {
                block.statements.push(Statement::proof(Fact::Index, &element, site));
            }
            let args = element[..1 + usize::from(*kind == Aggregate::Vector)].into();
            block.statements.push(Statement { result: Some(part), op: kind.reader(index), args, site });
            block.statements.extend(claims(tables, &[part], site));
            block.exit.args.push(part.into());
        }
    }
}

/// Gives the parameters with those that have a layout replaced by their fields, from which the block
/// now starts by making them.
pub(crate) fn gather<'a>(
    tables: &mut Tables,
    params: Vec<Var>,
    block: &mut Block,
    layout_of: impl Fn(Var) -> Option<&'a Layout>,
) -> Vec<Var> {
    let (mut gathered, mut makers) = (Vec::with_capacity(params.len()), Vec::new());
    let (mut proofs, site) = (Vec::new(), block.exit.site);
    for param in params {
        let Some(Layout { kind, fields }) = layout_of(param) else {
            gathered.push(param);
            continue;
        };
        let span = tables.vars[param].span;
        let parts: Vec<Var> = fields.iter().map(|&ty| tables.temporary(span, ty)).collect();
        let args = parts.iter().map(|&part| part.into()).collect();
        proofs.extend(claims(tables, &parts, site));
        tables.vars[param].ty = kind.maker().result_type(tables, |_| Type::ANY);
        makers.push(Statement { result: Some(param), op: kind.maker(), args, site });
        gathered.extend(parts);
    }
    makers.reverse();
    block.insert_first(makers);
    block.statements.splice(0..0, proofs);
    gathered
}
