//! Where constraints meet the machine's control: failure, waking, and the answers of a search that has them.

use super::inner::Reason;
use super::traces::Trace;
use super::{Control, Event, Machine};
use crate::constraints::finite;
use crate::host::Stop;
use crate::logic::Waiters;
use crate::memory::{Pc, SystemFrame, Value};
use crate::primitives::{Metered, Operands};
use tadka_format::{Primitive, Register};

/// How many frames are kept of the place of a product of reals.
const CALLERS_OF_PRODUCT: usize = 32;

impl Machine<'_> {
    /// Runs the primitive at `pc`, which is one that constrains or labels.
    #[inline(never)]
    pub(super) fn constrain_at(
        &mut self,
        pc: Pc,
        primitive: Primitive,
        operands: Operands,
        dst: Register,
        next: Pc,
    ) -> Pc {
        let (outcome, work) = self.context().constrain(primitive, operands);
        if self.instructions.is_some() {
            self.count_bulk(work);
        }
        match outcome {
            Ok(Some(result)) => {
                if primitive == Primitive::ConstrainReals {
                    self.note_product(pc);
                }
                self.deliver(result, dst, next)
            }
            Ok(None) => self.fail_at(pc),
            Err(stop) => self.stop_at(stop, pc),
        }
    }

    /// Keeps the place of a product that has just been posted, if one has.
    fn note_product(&mut self, pc: Pc) {
        let network = self.store.searches.running().network.as_ref();
        if network.is_some_and(|network| network.origins.len() < network.reals.product_count()) {
            let mut trace = Trace::new();
            self.retrace(&mut trace, Some(pc), CALLERS_OF_PRODUCT);
            self.store.searches.running().network.iter_mut().for_each(|network| network.origins.push(trace.clone()));
        }
    }

    /// Tells the solver of a binding in a thread of its own, then runs the others, and gives `result`. See Note [Links].
    #[cold]
    pub(super) fn wake_linked(&mut self, (link, threads): (usize, Waiters), value: Value, result: Value) -> Control {
        let hook = self.store.searches.running().network.as_ref().map_or(Value::UNIT, |network| network.hook());
        let frames = [SystemFrame::Caller, SystemFrame::Resume, SystemFrame::End];
        if let Err(halt) = self.make_room(frames.iter().map(|frame| frame.size()).sum(), None) {
            return halt;
        }
        let stack = &mut self.store.search.stack;
        stack.push(SystemFrame::Caller, [result.into()]);
        if threads != Waiters::NONE {
            stack.push(SystemFrame::Resume, [threads.0.into()]);
        }
        stack.push(SystemFrame::End, []);
        self.apply(hook, [Value::small(link as i64), value].into_iter())
    }

    /// Ends a branch that has come to an answer while a product of reals still waits, since that may have no solution.
    #[cold]
    pub(super) fn refuse_undecided(&mut self) -> Option<Control> {
        let network = self.store.take_network()?;
        let origin = network.reals.waiting_product().map(|product| network.origins.get(product).cloned());
        self.store.put_back(network);
        self.dead_ends.undecided = Some(origin?.unwrap_or_default());
        if self.work_in_hand().is_some() {
            return Some(self.refuse_piece());
        }
        self.tell(Event::Suspension);
        Some(Control::Fail)
    }

    /// Hands the parent an answer with constrained variables, and with them all the constraints of the running search.
    #[cold]
    pub(super) fn report_constrained(&mut self, copy: Value, is_over: bool) -> Control {
        let Some(mut network) = self.store.take_network() else { return Control::Fail };
        // Posting them anew can show that they have no solution. That must be a failure of this search, and not of the parent.
        let (mut trial, mut pace) = (finite::Solver::new(), Metered::new(&mut self.meter, self.host));
        let tried = trial.absorb(&network.finite).and_then(|_| trial.propagate(&mut pace));
        let tried = pace.conclude(tried);
        let number = self.store.searches.running_number();
        if !matches!(tried, Ok(Some(()))) {
            network.exported.clear();
            self.store.put_back(network);
            self.store.searches.running().found -= 1;
            return tried.map_or_else(|stop| self.obey(stop, None), |_| Control::Fail);
        }
        self.store.leave_search(false);
        let mut pace = Metered::new(&mut self.meter, self.host);
        let absorbed = self.store.absorb(&mut network, &mut pace).map_err(Stop::from);
        let absorbed = absorbed.and_then(|absorbed| pace.conclude(absorbed));
        self.store.searches.records[number as usize].network = Some(network);
        if is_over {
            self.store.end_search(number);
        }
        match absorbed {
            Ok(Some(())) => self.reply(Reason::Answer, copy),
            Ok(None) => Control::Fail,
            Err(stop) => self.obey(stop, None),
        }
    }
}
