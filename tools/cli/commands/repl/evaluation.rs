//! Running what is typed, and keeping its value.

use super::{Done, Session, shell};
use crate::diagnostics::{MessageFormat, show};
use crate::execute::explain;
use crate::messages::{Failure, Status, say};
use std::sync::Arc;
use std::time::Instant;
use tadka::internal::Instance;
use tadka_aot::{Input, Kept};
use tadka_format::Artifact;
use tadka_vm::Outcome;

impl Session {
    /// Evaluates an expression, or runs `pattern <- action`.
    pub(super) fn evaluate(&mut self, text: &str) -> Done {
        self.evaluate_with(text, self.settings.arguments.clone())
    }

    pub(super) fn run_main(&mut self, arguments: &str) -> Done {
        self.evaluate_with("main", shell::words(arguments)?)
    }

    pub(super) fn instance(&self, artifact: Artifact, arguments: &[String]) -> Result<Instance, Failure> {
        let arguments = arguments.iter().map(Into::into).collect();
        let mut instance = self.settings.flags.machine.instance(artifact, arguments).map_err(Failure::refused)?;
        instance.options.interrupt = Some(self.interrupt.clone());
        if self.settings.only_first && instance.options.first.is_none() {
            instance.options.first = Some(1);
        }
        instance.system.share_input();
        Ok(instance)
    }

    fn evaluate_with(&mut self, text: &str, arguments: Vec<String>) -> Done {
        self.settle_it_for(text);
        let artifact = self.compiler(self.scope.file()).load_at_prompt(&mut self.scope, text)?;
        self.run_compiled(text, artifact, &arguments)
    }

    pub(super) fn run_compiled(&mut self, text: &str, artifact: Artifact, arguments: &[String]) -> Done {
        let is_binding = tadka_aot::classify(text).0 == Input::Binding;
        let mut instance = self.instance(artifact, arguments)?;
        instance.system.keep_answers(!is_binding);
        let (settings, reader) = (&self.settings, &mut self.reader);
        let mut batch = if reader.is_terminal() && !is_binding { settings.batch } else { u64::MAX };
        let mut answers = 0;
        let mut more = || {
            answers += 1;
            if answers % batch != 0 {
                return true;
            }
            let reply = reader.ask("More? [Y]es, [n]o, [a]ll: ").unwrap_or("n".into());
            if reply.starts_with('a') {
                batch = u64::MAX;
            }
            reply.is_empty() || reply.starts_with(['y', 'a', ';'])
        };
        let start = Instant::now();
        let (report, picture) = settings.flags.observer.run(&mut instance, &settings.flags.machine, &mut more);
        match explain(&report, &settings.flags.machine) {
            Status::Success => {}
            chosen @ Status::Chosen(_) => self.ending = self.dialect.is_some().then_some(chosen),
            _ => self.has_failed = true,
        }
        if settings.shows_time {
            say(&format!("{:.3} s", start.elapsed().as_secs_f64()));
        }
        if report.outcome == Outcome::ClosedOutput {
            self.ending = Some(Status::Success);
        }
        match instance.system.take_last_answer().map(|answer| Arc::new(Kept { input: text.into(), answer })) {
            Some(kept) if !is_binding => self.it = Some(kept),
            Some(kept) if report.outcome == Outcome::Answered => {
                self.settle_it();
                let warnings = self.keep(kept)?;
                show(&warnings, MessageFormat::Human);
            }
            _ => {}
        }
        picture
    }

    pub(super) fn keep(&mut self, kept: Arc<Kept>) -> Result<Vec<tadka_aot::Diagnostic>, Failure> {
        let warnings = self.compiler(self.scope.file()).with_options(|options| self.scope.keep(kept, options))?;
        self.reader.offer(self.scope.new_names()?);
        Ok(warnings)
    }

    /// Brings the last answer into scope as `it`, which must come before the scope changes. If it cannot be kept, its use says so.
    pub(super) fn settle_it(&mut self) {
        if let Some(kept) = self.it.take() {
            let _ = self.keep(kept);
        }
    }

    /// The same if a text may use it. Most answers are never used, and so cost nothing.
    pub(super) fn settle_it_for(&mut self, text: &str) {
        if text.split(|character: char| !character.is_alphanumeric()).any(|word| word == "it") {
            self.settle_it();
        }
    }
}
