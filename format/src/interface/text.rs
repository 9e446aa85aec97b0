//! Types as Curry writes them.

use super::{Constructor, Declaration, Interface, Node, NodeId, Scoped, Scopes, Signature, Sort};

/// A type is cut short after so many nodes, since its text can be exponentially larger than its graph.
const MOST_NODES: usize = 400;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Top,
    LeftOfArrow,
    Argument,
}

fn variable_name(position: u32) -> String {
    let letter = char::from(b'a' + (position % 26) as u8);
    if position < 26 { letter.into() } else { format!("{letter}{}", position / 26) }
}

fn parenthesized(is_needed: bool, text: String) -> String {
    if is_needed { format!("({text})") } else { text }
}

/// A name as it stands before its arguments.
fn prefix(name: &str) -> String {
    parenthesized(!name.starts_with(|first: char| first.is_alphabetic() || "_([".contains(first)), name.into())
}

impl Scopes<'_> {
    pub fn show(&self, ty: Scoped) -> String {
        self.text(ty, Position::Top, &mut { MOST_NODES })
    }

    fn sort(&self, head: Node) -> Option<Sort> {
        if let Node::Declared(number) = head { Some(self.interface.declarations[number as usize].sort) } else { None }
    }

    fn text(&self, ty: Scoped, position: Position, steps: &mut usize) -> String {
        let (head, mut arguments) = self.spine(ty, steps);
        arguments.reverse();
        let name = match head {
            Node::Declared(number) => prefix(&self.interface.declarations[number as usize].name),
            Node::Variable(position) => variable_name(position),
            _ if *steps == 0 => "…".into(),
            _ => "_".into(),
        };
        let mut text = |ty, position| self.text(ty, position, steps);
        match (self.sort(head), &arguments[..]) {
            (Some(Sort::Function), &[parameter, result]) => {
                let (parameter, result) = (text(parameter, Position::LeftOfArrow), text(result, Position::Top));
                parenthesized(position > Position::Top, format!("{parameter} -> {result}"))
            }
            (Some(Sort::List), &[item]) => match text(item, Position::Top) {
                item if item == "Char" => "String".into(),
                item => format!("[{item}]"),
            },
            (Some(Sort::Tuple), parts) if parts.len() > 1 && parts.len() + 1 == name.len() => {
                format!("({})", Vec::from_iter(parts.iter().map(|&part| text(part, Position::Top))).join(", "))
            }
            (_, arguments) => {
                let words = [name].into_iter().chain(arguments.iter().map(|&it| text(it, Position::Argument)));
                parenthesized(position == Position::Argument && !arguments.is_empty(), Vec::from_iter(words).join(" "))
            }
        }
    }
}

impl Interface {
    fn text(&self, node: NodeId, position: Position) -> String {
        Scopes::new(self).text(Scoped::outermost(node), position, &mut { MOST_NODES })
    }

    /// Such as `Int -> IO [Int]`.
    pub fn show_type(&self, signature: &Signature) -> String {
        let result = match signature.is_action {
            true => format!("IO {}", self.text(signature.result, Position::Argument)),
            false => self.text(signature.result, Position::Top),
        };
        let parameters = signature.parameters.iter().map(|&parameter| self.text(parameter, Position::LeftOfArrow));
        Vec::from_iter(parameters.chain([result])).join(" -> ")
    }

    /// Such as `ticks :: Int -> IO [Int]`.
    pub fn show_signature(&self, signature: &Signature) -> String {
        format!("{} :: {}", prefix(&signature.name), self.show_type(signature))
    }

    /// Such as `data Shape = Circle Float | Nowhere`.
    pub fn show_declaration(&self, declaration: &Declaration) -> String {
        let keyword = if declaration.sort == Sort::Newtype { "newtype" } else { "data" };
        let mut words = vec![keyword.into(), declaration.name.clone()];
        words.extend((0..declaration.parameters).map(variable_name));
        for (index, constructor) in declaration.constructors.iter().enumerate() {
            words.extend([if index == 0 { "=" } else { "|" }.into(), self.show_constructor(constructor)]);
        }
        words.join(" ")
    }

    fn show_constructor(&self, Constructor { name, fields, labels }: &Constructor) -> String {
        if labels.is_empty() {
            let fields = fields.iter().map(|&field| self.text(field, Position::Argument));
            return Vec::from_iter([prefix(name)].into_iter().chain(fields)).join(" ");
        }
        let labelled =
            |(label, &field): (&String, _)| format!("{} :: {}", prefix(label), self.text(field, Position::Top));
        format!("{} {{ {} }}", prefix(name), Vec::from_iter(labels.iter().zip(fields).map(labelled)).join(", "))
    }
}
