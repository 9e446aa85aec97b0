//! Reading MIL. Data types come before their use. Functions, blocks and temporaries may come in any order.

use crate::ir::{
    BlockId, Constant, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement, Temp, Test,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tadka_core::text::{ParseError, Parsed, Reader, Token};
use tadka_core::{ConId, FunId, Place, PlaceInfo, Primitive, Program, Rep, Returns};
use tadka_format::Selector;

struct Parser {
    input: Reader,
    file: Rc<str>,
    /// Has the types and the places.
    program: Program,
    globals: FxHashMap<String, Constant>,
    function: Function,
    temps: FxHashMap<String, Temp>,
    /// Each block of the function, with the line of its first mention until it is defined.
    blocks: FxHashMap<String, (BlockId, Option<usize>)>,
}

/// Parses and checks the text of a file with this name. Without an `entry` line the entry is `main`.
pub fn parse(file: &str, text: &str) -> Result<Module, ParseError> {
    let function = Function::new("".into(), Returns::One(Rep::Any), Place::NONE);
    let parser = Parser {
        input: Reader::new(text)?,
        file: file.into(),
        program: Program::default(),
        globals: FxHashMap::default(),
        function,
        temps: FxHashMap::default(),
        blocks: FxHashMap::default(),
    };
    let module = parser.module()?;
    let checked = crate::check(&module);
    checked.map_err(|fault| ParseError { line: fault.line.max(1) as usize, message: fault.message }).map(|()| module)
}

impl Parser {
    /// Takes a word, which need not be reserved.
    fn keyword(&mut self, word: &str) -> bool {
        let found = self.is_keyword(0, word);
        self.input.at += usize::from(found);
        found
    }

    fn is_keyword(&self, ahead: usize, word: &str) -> bool {
        self.input.is_at(ahead, word) || matches!(self.input.peek(ahead), Token::Name(name) if name == word)
    }

    fn fault<T>(&self, message: String) -> Parsed<T> {
        Err(ParseError { line: self.input.line(), message })
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.input.word("(")?;
        let mut items = Vec::new();
        while !self.input.eat(")") {
            if !items.is_empty() {
                self.input.word(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn declare(&mut self, name: String, constant: Constant) -> Parsed<()> {
        match self.globals.insert(name.clone(), constant) {
            Some(_) => self.fault(format!("`{name}` is defined twice")),
            None => Ok(()),
        }
    }

    fn is_at_function(&self) -> bool {
        self.is_keyword(0, "function") && matches!(self.input.peek(1), Token::Name(_))
    }

    /// Whether a statement with no result comes next.
    fn is_at_update(&self) -> bool {
        (self.is_keyword(0, "fill") || self.is_keyword(0, "settle")) && self.input.is_at(1, "(")
    }

    fn module(mut self) -> Parsed<Module> {
        while self.input.data(&mut self.program)? {}
        for (number, constructor) in (0..).zip(self.program.constructors.clone()) {
            self.declare(constructor.name.to_string(), Constant::Con(ConId(number)))?;
        }
        let (start, mut count) = (self.input.at, 0);
        while *self.input.peek(0) != Token::End {
            let is_function = self.is_at_function();
            self.input.at += 1;
            if is_function {
                let name = self.input.name()?;
                self.declare(name, Constant::Function(FunId(count)))?;
                count += 1;
            }
        }
        self.input.at = start;
        let mut entry = self.program.entry.clone();
        entry.module = self.file.split('.').next().unwrap_or_default().into();
        entry.function = match (self.input.eat("entry"), self.globals.get("main")) {
            (true, _) => self.callee()?,
            (false, Some(&Constant::Function(main))) => main,
            (false, _) => return self.fault("there is no `entry` line and no function `main`".into()),
        };
        entry.is_action = self.input.eat("as") && (self.keyword("action") || self.input.expected("`action`")?);
        let mut functions = Vec::new();
        while *self.input.peek(0) != Token::End {
            functions.push(self.function()?);
        }
        let Program { types, constructors, places, .. } = self.program;
        Ok(Module { functions, types, constructors, places, entry, fuses: false })
    }

    fn place(&mut self) -> Place {
        let (file, function, line) = (self.file.clone(), self.function.name.clone(), self.input.line() as u32);
        self.program.places.add(PlaceInfo { file, function, line, ..PlaceInfo::default() })
    }

    fn function(&mut self) -> Parsed<Function> {
        if !self.keyword("function") {
            return self.input.expected("`function`");
        }
        self.function.name = self.input.name()?.into();
        self.function = Function::new(self.function.name.clone(), Returns::One(Rep::Any), self.place());
        self.function.returns = self.input.returns()?;
        if self.input.eat("selector") {
            let (constructor, field) = (self.constructor()?.0, self.input.count()? as u32);
            self.function.selector = Some(Selector { constructor, field });
        }
        self.temps.clear();
        self.blocks.clear();
        while self.blocks.is_empty() || !(self.is_at_function() || *self.input.peek(0) == Token::End) {
            self.block()?;
        }
        match self.blocks.iter().filter_map(|(name, (_, line))| Some(((*line)?, name))).min() {
            Some((line, name)) => Err(ParseError { line, message: format!("there is no block `{name}`") }),
            None => Ok(self.function.clone()),
        }
    }

    /// The block with this name. The first one in a function is its entry.
    fn block_named(&mut self, name: String) -> &mut (BlockId, Option<usize>) {
        let (is_first, line) = (self.blocks.is_empty(), self.input.line());
        let row = self.blocks.entry(name);
        row.or_insert_with(|| (if is_first { BlockId::ENTRY } else { self.function.add_block(Vec::new()) }, Some(line)))
    }

    fn label(&mut self) -> Parsed<BlockId> {
        self.input.name().map(|name| self.block_named(name).0)
    }

    fn block(&mut self) -> Parsed<()> {
        let name = self.input.name()?;
        let (id, mention) = self.block_named(name.clone());
        let id = *id;
        if mention.take().is_none() {
            return self.fault(format!("the block `{name}` is defined twice"));
        }
        self.function.block_mut(id).params = self.list(Self::binder)?;
        self.input.word(":")?;
        while self.is_at_update() || ["<-", ",", "!", "#"].iter().any(|next| self.input.is_at(1, next)) {
            let statement = self.statement()?;
            self.function.block_mut(id).statements.push(statement);
        }
        let (place, (exit, operands)) = (self.place(), self.exit()?);
        self.function.block_mut(id).set_exit(exit, operands);
        self.function.block_mut(id).place = place;
        Ok(())
    }

    fn temp(&mut self, name: String) -> Temp {
        *self.temps.entry(name).or_insert_with(|| self.function.fresh(Rep::Any))
    }

    fn binder(&mut self) -> Parsed<Temp> {
        let name = self.input.name()?;
        if self.globals.contains_key(&name) {
            return self.fault(format!("`{name}` is a function or a constructor, and cannot be a temporary too"));
        }
        let temp = self.temp(name);
        self.function.reps[temp.index()] = self.input.mark();
        Ok(temp)
    }

    fn operand(&mut self) -> Parsed<Operand> {
        if let Some(literal) = self.input.literal() {
            return Ok(Operand::Constant(Constant::Literal(literal)));
        }
        let name = self.input.name()?;
        Ok(self.globals.get(&name).cloned().map_or_else(|| Operand::Temp(self.temp(name)), Operand::Constant))
    }

    fn operands(&mut self) -> Parsed<Vec<Operand>> {
        self.list(Self::operand)
    }

    /// Reads an operand, which `select` must accept.
    fn constant<T>(&mut self, what: &str, select: impl FnOnce(Constant) -> Option<T>) -> Parsed<T> {
        let selected = if let Operand::Constant(constant) = self.operand()? { select(constant) } else { None };
        self.input.at -= usize::from(selected.is_none());
        selected.map_or_else(|| self.input.expected(what), Ok)
    }

    fn callee(&mut self) -> Parsed<FunId> {
        self.constant("a function", |constant| if let Constant::Function(it) = constant { Some(it) } else { None })
    }

    fn constructor(&mut self) -> Parsed<ConId> {
        self.constant("a constructor", |constant| if let Constant::Con(it) = constant { Some(it) } else { None })
    }

    fn primitive(&mut self) -> Parsed<Primitive> {
        let name = self.input.name()?;
        Primitive::from_name(&name).map_or_else(|| self.fault(format!("there is no primitive `{name}`")), Ok)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let (place, mut results) = (self.place(), Vec::new());
        if !self.is_at_update() {
            while results.is_empty() || self.input.eat(",") {
                results.push(self.binder()?);
            }
            self.input.word("<-")?;
        }
        let is_lax = matches!(results[..], [only] if self.function.reps[only.index()] == Rep::Any);
        let demand = if is_lax { OnUnbound::Lax } else { OnUnbound::Rigid };
        let mut operation = match () {
            _ if self.keyword("copy") => Operation::Copy,
            _ if self.keyword("eval") => Operation::Eval(demand),
            _ if self.keyword("call") => Operation::Call(self.callee()?, demand),
            _ if self.keyword("apply") => Operation::Apply(demand),
            _ if self.keyword("alloc") => Operation::Construct(self.constructor()?),
            _ if self.keyword("closure") => Operation::Closure(self.callee()?),
            _ if self.keyword("thunk") => Operation::Thunk(self.callee()?),
            _ if self.keyword("cached") => Operation::Cached(self.callee()?),
            _ if self.keyword("free") => Operation::Free,
            _ if self.keyword("hole") => Operation::Hole,
            _ if self.keyword("fill") => Operation::Fill,
            _ if self.keyword("settle") => Operation::Settle,
            _ if self.keyword("prim") => Operation::Primitive(self.primitive()?),
            _ => return self.input.expected("an operation"),
        };
        let operands = self.operands()?;
        if let Operation::Eval(demand) | Operation::Call(_, demand) | Operation::Apply(demand) = &mut operation
            && self.input.is_at(1, "(")
            && self.keyword("narrowing")
        {
            *demand = OnUnbound::Flexible(self.list(|this| this.constant("a pattern", Some))?.into());
        }
        Ok(Statement { results, operation, operands, place })
    }

    fn exit(&mut self) -> Parsed<(Exit, Vec<Operand>)> {
        Ok(match () {
            _ if self.keyword("return") => match self.input.is_at(0, "(") {
                true => (Exit::ReturnFields, self.operands()?),
                false => (Exit::Return, vec![self.operand()?]),
            },
            _ if self.keyword("call") => (Exit::TailCall(self.callee()?), self.operands()?),
            _ if self.keyword("apply") => (Exit::TailApply, self.operands()?),
            _ if self.keyword("goto") => (Exit::Goto(self.label()?), self.operands()?),
            _ if self.keyword("choose") => (Exit::Choice { left: self.label()?, right: self.label()? }, Vec::new()),
            _ if self.keyword("fail") => (Exit::Fail, Vec::new()),
            _ if self.keyword("case") => self.switch()?,
            _ if self.keyword("if") => self.conditional()?,
            _ => return self.input.expected("a statement or an exit"),
        })
    }

    fn conditional(&mut self) -> Parsed<(Exit, Vec<Operand>)> {
        let (then, otherwise) = (BlockId::ENTRY, BlockId::ENTRY);
        let (test, guard) =
            (|test| Exit::Test { test, then, otherwise }, |guard| Exit::Guard { guard, then, otherwise });
        let mut exit = match () {
            _ if self.keyword("is") => test(Test::Is),
            _ if self.keyword("isCell") => test(Test::IsCell),
            _ if self.keyword("value") => guard(Guard::Value),
            _ if self.keyword("closure") => guard(Guard::Closure(self.callee()?)),
            _ if self.keyword("thunk") => guard(Guard::Thunk(self.callee()?)),
            _ => test(Test::Compare(self.primitive()?)),
        };
        let operands = self.operands()?;
        if let Exit::Test { then, otherwise, .. } | Exit::Guard { then, otherwise, .. } = &mut exit {
            let mut side = |word| if self.keyword(word) { self.label() } else { self.input.expected(word) };
            (*then, *otherwise) = (side("then")?, side("else")?);
        }
        Ok((exit, operands))
    }

    fn switch(&mut self) -> Parsed<(Exit, Vec<Operand>)> {
        let (scrutinee, mut arms, mut default) = (self.operand()?, Vec::new(), None);
        self.input.word("of")?;
        while default.is_none() && (arms.is_empty() || self.input.eat(",")) {
            let constructor = if self.input.eat("_") { None } else { Some(self.constructor()?) };
            self.input.word("->")?;
            match (constructor, self.label()?) {
                (Some(constructor), arm) => arms.push((constructor, arm)),
                (None, block) => default = Some(block),
            }
        }
        Ok((Exit::Switch { arms, default }, vec![scrutinee]))
    }
}
