//! Shows values as far as they are evaluated, in a bounded text. It evaluates nothing.

use super::Ending;
use super::calls::{Excerpt, Kin, TracedCall};
use crate::logic::Unfinished;
use crate::machine::Machine;
use crate::memory::{Kind, Object, Shape, Value};
use crate::primitives::{field, is_operator, items_of_vector, prefix_name, variable_name};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// About the most characters of a value in a trace.
pub(super) const WIDTH: usize = 120;
const CUT: &str = "...";
const DECIMALS_PER_WORD: f64 = 19.266;

/// The functions of the bytecode that have reported a call, with the number of arguments that the user gives them.
pub(super) type Functions = FxHashMap<u32, (Rc<Excerpt>, usize)>;

pub(super) struct Sketcher<'vm, 'run> {
    machine: &'vm mut Machine<'run>,
    functions: &'vm Functions,
    /// Stands for a value whose evaluation had begun when the branch ended.
    unfinished: &'static str,
    /// Each level of nesting writes a character, so this bounds the recursion too.
    width: usize,
    variables: FxHashMap<Value, usize>,
    text: String,
    is_cut: bool,
    has_function: bool,
}

impl<'vm, 'run> Sketcher<'vm, 'run> {
    pub fn new(machine: &'vm mut Machine<'run>, functions: &'vm Functions, ending: Ending, width: usize) -> Self {
        let unfinished = match ending {
            Ending::Answer | Ending::Suspension => "<suspended>",
            Ending::Failure => "<failed>",
            Ending::Error => "<error>",
            Ending::Stop => "<unfinished>",
        };
        let (variables, text) = Default::default();
        Sketcher { machine, functions, unfinished, width, variables, text, is_cut: false, has_function: false }
    }

    /// The call whose result and arguments are in this row of the roots.
    pub fn call(&mut self, function: &Rc<Excerpt>, row: usize, is_action: bool, kin: Kin) -> TracedCall {
        let mut values = self.machine.store.roots.get(row).items();
        let result = values.next().unwrap_or(Value::UNIT);
        (self.is_cut, self.has_function) = (false, false);
        let mut arguments = Vec::new();
        for argument in values {
            if !self.is_dictionary(argument) {
                arguments.push(self.sketch(argument, true));
            }
        }
        let call = match &arguments[..] {
            [left, right] if is_operator(&function.name) => format!("{left} {} {right}", function.name),
            _ => arguments.iter().fold(prefix_name(&function.name), |call, argument| call + " " + argument),
        };
        let takes_function = self.has_function;
        let is_action = is_action && self.resolve(result).shape() == Shape::Function;
        let result = match self.sketch(result, false) {
            _ if is_action => "<action>".into(),
            // Each result is begun at once, though an inner search cannot tell that of a thunk from outside.
            text if text == "_" => self.unfinished.into(),
            text => text,
        };
        TracedCall {
            function: function.clone(),
            rule: None,
            call,
            is_opaque: is_action || result.starts_with("<function"),
            result,
            is_cut: self.is_cut,
            takes_function,
            parent: None,
            scope: None,
            kin,
        }
    }

    /// A value that is `nested` has parentheses unless it is atomic.
    pub fn sketch(&mut self, value: Value, nested: bool) -> String {
        self.value(value, nested);
        std::mem::take(&mut self.text)
    }

    fn resolve(&mut self, value: Value) -> Value {
        self.machine.store.follow(value).unwrap_or(value)
    }

    /// A dictionary is a closure of a function that is named after its class and type, as in `Prelude.Ord#Int`.
    fn is_dictionary(&mut self, value: Value) -> bool {
        let Some(closure) = self.resolve(value).as_kind(Kind::Closure) else { return false };
        let label = self.machine.store.program.artifact.function_name(closure.header().id());
        let is_type = |name: &str| name.starts_with(|first: char| first.is_uppercase() || "[(".contains(first));
        label.rsplit_once('#').is_some_and(|(_, last)| is_type(last) && !last.contains('/'))
    }

    fn room(&self) -> usize {
        self.width.saturating_sub(self.text.len())
    }

    fn cut(&mut self) {
        self.text.push_str(CUT);
        self.is_cut = true;
    }

    fn value(&mut self, value: Value, nested: bool) {
        let value = self.resolve(value);
        let value = items_of_vector(&mut self.machine.store, value).map_or(value, |items| self.resolve(items));
        match (value.shape(), value.as_object()) {
            (Shape::Unevaluated, Some(cell)) => self.unevaluated(cell),
            (Shape::Variable, _) => {
                let next = self.variables.len();
                self.text += &variable_name(*self.variables.entry(value).or_insert(next));
            }
            (Shape::Constructor, _) if value.as_cons().is_some() => self.list(value, nested),
            (Shape::Constructor, Some(object)) => self.construction(object, nested),
            (Shape::Function, Some(closure)) => self.closure(closure, nested),
            (Shape::Integer, Some(long)) if long.header().size() as f64 * DECIMALS_PER_WORD > self.width as f64 => {
                let digits = long.header().size() as f64 * DECIMALS_PER_WORD;
                self.text += &format!("<integer of up to {} digits>", digits.ceil());
                self.is_cut = true;
            }
            _ => {
                let text = self.machine.context().sketch(value);
                self.is_cut |= text.ends_with(CUT);
                self.text += &text;
            }
        }
    }

    fn unevaluated(&mut self, cell: Object) {
        let store = &mut self.machine.store;
        let state = (store.owns(cell) && cell.header().is(Kind::Entered)).then(|| store.unfinished(cell));
        self.text += match state {
            Some(Unfinished::Busy) => self.unfinished,
            Some(Unfinished::Failed(Value::UNIT)) => "<failed>",
            Some(Unfinished::Failed(_)) => "<error>",
            _ => "_",
        };
    }

    /// Writes values with a separator between them, while there is room. Tells whether there was.
    fn sequence(&mut self, values: &[Value], separator: &str, nested: bool) -> bool {
        for (index, &value) in values.iter().enumerate() {
            self.text += if index > 0 { separator } else { "" };
            if self.room() == 0 {
                self.cut();
                return false;
            }
            self.value(value, nested);
        }
        true
    }

    fn enclosed(&mut self, is_enclosed: bool, write: impl FnOnce(&mut Self)) {
        self.text += if is_enclosed { "(" } else { "" };
        write(self);
        self.text += if is_enclosed { ")" } else { "" };
    }

    fn list(&mut self, mut rest: Value, nested: bool) {
        let mut items = Vec::new();
        while let Some((head, tail)) = rest.as_cons().filter(|_| items.len() <= self.room()) {
            items.push(self.resolve(head));
            rest = self.resolve(tail);
        }
        let (is_long, is_open) = (rest.as_cons().is_some(), rest.is_cell());
        if let Some(codes) = items.iter().map(|item| item.as_char()).collect::<Option<Vec<u32>>>() {
            self.enclosed(nested && is_open, |this| {
                this.text += &this.machine.context().quote(&codes);
                if is_long {
                    this.cut();
                } else if is_open {
                    this.text += "++";
                    this.value(rest, true);
                }
            });
        } else if is_open {
            items.push(rest);
            self.enclosed(nested, |this| _ = this.sequence(&items, ":", true));
        } else {
            self.text.push('[');
            if self.sequence(&items, ",", false) && is_long {
                self.text.push(',');
                self.cut();
            }
            self.text.push(']');
        }
    }

    fn construction(&mut self, object: Object, nested: bool) {
        let (header, store) = (object.header(), &mut self.machine.store);
        let fields = Vec::from_iter((0..header.short_size()).map(|index| field(&mut store.heap, object, index)));
        match store.program.constructor_name(header.id()) {
            name if name.starts_with("(,") => self.enclosed(true, |this| _ = this.sequence(&fields, ",", false)),
            name if is_operator(name) && fields.len() == 2 => {
                self.enclosed(nested, |this| _ = this.sequence(&fields, &format!(" {name} "), true));
            }
            name => self.application(name, &fields, nested),
        }
    }

    fn application(&mut self, name: &str, arguments: &[Value], nested: bool) {
        self.enclosed(nested && !arguments.is_empty(), |this| {
            this.text += &prefix_name(name);
            this.text += if arguments.is_empty() { "" } else { " " };
            this.sequence(arguments, " ", true);
        });
    }

    /// A function that has a name is shown by it, with the arguments that it has had. Any other is shown by its place.
    fn closure(&mut self, closure: Object, nested: bool) {
        self.has_function = true;
        let (header, artifact) = (closure.header(), self.machine.store.program.artifact);
        let mut held = Vec::from_iter((0..header.short_size()).map(|index| closure.get(index)));
        if let Some((function, arity)) = self.functions.get(&header.id()) {
            let given = arity.saturating_sub(header.extra() as usize);
            return self.application(&function.name, &held[held.len().saturating_sub(given)..], nested);
        }
        let start = artifact.tables().function(header.id()).map_or(0, |function| function.code.start);
        let place = artifact.places().chain(start).next();
        let label = artifact.function_name(header.id());
        match place {
            Some(place) if label.ends_with(place.function) => {
                held.retain(|&value| place.library && !self.is_dictionary(value));
                self.application(place.function, &held, nested);
            }
            Some(place) if !place.library => self.text += &format!("<function at {}:{}>", place.file, place.line),
            _ => self.text += "<function>",
        }
    }
}
