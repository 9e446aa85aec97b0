//! What goes into each field of each class, and what becomes of it when it comes out.
//!
//! Code that copies a field to the same field of a new object counts for neither.

use super::classes::{Classes, Node};
use crate::ir::{Constant, Exit, Function, Module, Operand, Operation, Temp};
use rustc_hash::FxHashMap;
use tadka_core::graph::reachable;
use tadka_core::{ConId, FunId};

#[derive(Clone, Default, PartialEq)]
pub enum Source {
    #[default]
    Nothing,
    Constant(Constant),
    /// Always this constructor, built for nothing else.
    Built(ConId),
    Various,
}

#[derive(Clone, Default)]
pub struct Usage {
    pub source: Source,
    pub is_read: bool,
    /// Whether it is needed as one object, and not only taken apart.
    pub is_kept: bool,
}

pub fn usage(module: &Module, classes: &Classes) -> FxHashMap<Node, Usage> {
    let mut fields = FxHashMap::default();
    for (current, function) in (0..).map(FunId).zip(&module.functions) {
        add_function(function, current, classes, &mut fields);
    }
    fields
}

fn add_function(function: &Function, current: FunId, classes: &Classes, fields: &mut FxHashMap<Node, Usage>) {
    let (mut uses, count) = (function.use_counts(), function.reps.len());
    let (mut origins, mut built, mut looks) = (vec![None; count], vec![None; count], vec![0; count]);
    let (mut passed, mut kept) = (Vec::new(), Vec::new());
    for (id, block) in function.block_ids().zip(&function.blocks) {
        for statement in &block.statements {
            let Operation::Construct(constructor) = statement.operation else { continue };
            built[statement.results[0].index()] = Some(constructor);
            let first = classes.fields(classes.temp(current, statement.results[0]), constructor);
            for (field, operand) in (first..).zip(&statement.operands) {
                let source = match operand {
                    Operand::Constant(constant) => Source::Constant(constant.clone()),
                    Operand::Temp(temp) if origins[temp.index()] == Some(field) => {
                        uses[temp.index()] -= 1;
                        continue;
                    }
                    Operand::Temp(temp) => {
                        built[temp.index()].filter(|_| uses[temp.index()] == 1).map_or(Source::Various, Source::Built)
                    }
                };
                let known = &mut fields.entry(field).or_default().source;
                *known = if *known == Source::Nothing || *known == source { source } else { Source::Various };
            }
        }
        match &block.exit {
            Exit::Switch { arms, .. } => {
                block.operands[0].as_temp().into_iter().for_each(|subject| looks[subject.index()] += 1);
                for &(constructor, arm) in arms {
                    let first = classes.fields(classes.block(current, id), constructor);
                    (first..)
                        .zip(&function.block(arm).params)
                        .for_each(|(field, it)| origins[it.index()] = Some(field));
                }
            }
            Exit::Goto(target) => {
                for (operand, param) in block.operands.iter().zip(&function.block(*target).params) {
                    // A block can take the parts of a constructor only if each jump has them.
                    let has_parts = |temp: &Temp| built[temp.index()].is_some() || origins[temp.index()].is_some();
                    match operand.as_temp().filter(has_parts) {
                        Some(temp) => {
                            looks[temp.index()] += 1;
                            passed.push((param.index(), temp.index()));
                        }
                        None => kept.push(param.index()),
                    }
                }
            }
            _ => {}
        }
    }
    kept.extend((0..count).filter(|&temp| uses[temp] > looks[temp]));
    let is_kept = reachable(count, passed, kept);
    for (temp, field) in origins.into_iter().enumerate().filter_map(|(temp, field)| Some((temp, field?))) {
        let usage = fields.entry(field).or_default();
        usage.is_read |= uses[temp] > 0;
        usage.is_kept |= is_kept[temp];
    }
}
