//! The call that a cursor is in, and which of its arguments.

use super::View;
use crate::Position;
use crate::syntax::Kind as TokenKind;
use crate::tooling::prefix;
use crate::types::TypePrinter;
use std::ops::Range;

#[derive(Debug)]
pub struct Call {
    pub signature: String,
    /// The bytes of each parameter's type in the signature.
    pub parameters: Vec<Range<usize>>,
    pub argument: usize,
    pub comment: String,
}

impl View<'_> {
    /// The innermost call that can take an argument at a position.
    pub fn call_at(&mut self, position: Position) -> Option<Call> {
        let offset = self.file.offset(position);
        let mut end = self.tokenized().token_at(offset);
        let last = self.tokenized().tokens[end.checked_sub(1)?];
        if self.is_in_type(end) || self.file.line_before(offset).is_empty() {
            return None;
        }
        let mut is_in_last = last.span.end >= offset;
        loop {
            let atoms = self.atoms_before(end);
            if let Some((&head, arguments)) = atoms.split_last()
                && let Some(argument) = arguments.len().checked_sub(usize::from(is_in_last))
                && let Some(call) = self.call_of(head, argument)
            {
                return Some(call);
            }
            (end, is_in_last) = (self.opener_before(end)?, false);
        }
    }

    /// The first token of each part of the application that ends before a token, the last part first.
    fn atoms_before(&self, mut end: usize) -> Vec<usize> {
        let (tokenized, mut atoms) = (self.tokenized(), Vec::new());
        while let Some(last) = end.checked_sub(1) {
            let kind = tokenized.tokens[last].kind;
            let first = if kind.is_closer() { self.opener_before(last) } else { Some(last) };
            let Some(first) = first.filter(|_| kind.is_closer() || (kind.starts_atom() && !kind.is_opener())) else {
                break;
            };
            // The braces of a record belong to the part before them.
            atoms.extend((kind != TokenKind::CloseBrace).then_some(first));
            end = if tokenized.starts_block_item(first) { 0 } else { first };
        }
        atoms
    }

    /// The bracket that is still open at a token, in the same top-level item.
    fn opener_before(&self, token: usize) -> Option<usize> {
        let (tokens, mut depth) = (&self.tokenized().tokens, 0);
        for at in (0..token).rev() {
            depth += i32::from(tokens[at].kind.is_closer()) - i32::from(tokens[at].kind.is_opener());
            if depth < 0 {
                return Some(at);
            } else if tokens[at].reach == tokens[0].column {
                break;
            }
        }
        None
    }

    fn call_of(&mut self, head: usize, argument: usize) -> Option<Call> {
        let is_operator = matches!(&self.tokenized().tokens[head..], [open, _, close, ..]
            if open.kind == TokenKind::OpenParenthesis && close.kind == TokenKind::CloseParenthesis);
        let (_, referent) = self.referent_of(head + usize::from(is_operator))?;
        let scheme = self.analysis.session.scheme_of_referent(referent)?;
        let (comment, session) = (self.comment_on(referent), self.session());
        let (types, result) = session.types.uncurry(scheme.body);
        let mut printer = TypePrinter::with_generics(session, &scheme.variables);
        let mut signature =
            format!("{} :: {}", prefix(session.name_of_referent(referent)), printer.context(&scheme.context));
        let mut parameters = Vec::new();
        for ty in types {
            let (start, text) = (signature.len(), printer.show(ty));
            let is_function = session.types.as_function(ty).is_some() && !session.types.is_synonym(ty);
            signature += &if is_function { format!("({text})") } else { text };
            parameters.push(start..signature.len());
            signature += " -> ";
        }
        signature += &printer.show(result);
        (argument < parameters.len()).then_some(Call { signature, parameters, argument, comment })
    }
}
