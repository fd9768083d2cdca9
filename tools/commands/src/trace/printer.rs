//! Turns the interpreter's events into a table for each stage, as they come.

use std::io::{self, Write};

use mlirexpr_backends::interpreter::{Event, Probe, Reading, Store};
use mlirexpr_dialects::ops::Subject;
use mlirexpr_runtime::Tracer;

use super::repeats::Repeats;
use super::store;
use super::table::{Sighting, Step, Table};

pub struct Printer<'a, W> {
    out: W,
    probes: &'a [Probe],
    table: Table<'a>,
    /// Absent if every step is to be shown.
    repeats: Option<Repeats<Step>>,
    /// What has been read for the statement that is under way, at each depth of calls.
    operands: Vec<Vec<Sighting>>,
    result: Option<Reading>,
    stage: usize,
    stages: usize,
    has_heading: bool,
}

impl<'a, W: Write> Printer<'a, W> {
    pub fn new(tracer: &'a Tracer, shows_all: bool, out: W) -> Self {
        let probes = tracer.probes();
        Self {
            out,
            probes,
            table: Table::new(probes, tracer.sources()),
            repeats: (!shows_all).then(|| Repeats::new(probes.len())),
            operands: Vec::new(),
            result: None,
            stage: 0,
            stages: probes.iter().filter(|probe| probe.subject == Subject::Result).count(),
            has_heading: false,
        }
    }

    pub fn take(&mut self, event: Event<'_>) -> io::Result<()> {
        match event {
            Event::Probe { index, values } => self.probe(Sighting { probe: index, values: values.to_vec() }),
            Event::End(store) => self.end_stage(store.as_ref()),
        }
    }

    /// Shows what is still held back, as it is when a run fails inside a loop.
    pub fn finish(mut self) -> io::Result<()> {
        self.release()?;
        self.out.flush()
    }

    fn probe(&mut self, own: Sighting) -> io::Result<()> {
        let Probe { subject, depth, .. } = self.probes[own.probe];
        let operands = match subject {
            Subject::Result => {
                self.result = own.values.last().copied();
                return Ok(());
            }
            Subject::Operand | Subject::Choice => {
                self.operands_at(depth).push(own);
                return Ok(());
            }
            Subject::Statement | Subject::Condition => std::mem::take(self.operands_at(depth)),
            Subject::Token | Subject::Jump | Subject::Call | Subject::Goto => Vec::new(),
        };
        let (site, step) = (own.probe, Step { own, operands });
        let due = match &mut self.repeats {
            Some(repeats) => repeats.offer(site, step),
            None => Some(step),
        };
        due.map_or(Ok(()), |step| self.show(&step))
    }

    fn operands_at(&mut self, depth: u32) -> &mut Vec<Sighting> {
        self.operands.resize_with(self.operands.len().max(depth as usize + 1), Vec::new);
        &mut self.operands[depth as usize]
    }

    fn show(&mut self, step: &Step) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_heading, true) {
            if self.stages > 1 {
                writeln!(self.out, "{}Stage {}", if self.stage > 0 { "\n" } else { "" }, self.stage)?;
            }
            writeln!(self.out, "{}", self.table.heading())?;
        }
        self.release()?;
        writeln!(self.out, "{}", self.table.row(step))
    }

    fn release(&mut self) -> io::Result<()> {
        let Some((left_out, mut steps)) = self.repeats.as_mut().map(Repeats::release) else { return Ok(()) };
        if left_out > 0 {
            writeln!(self.out, "{}", self.table.gap(left_out))?;
        }
        steps.try_for_each(|step| writeln!(self.out, "{}", self.table.row(&step)))
    }

    fn end_stage(&mut self, store: Option<&Store>) -> io::Result<()> {
        self.release()?;
        if let Some(result) = self.result.take() {
            let buffer = (self.stage + 1 < self.stages).then_some(self.stage);
            writeln!(self.out, "{}", store::explain(result, store, buffer))?;
        }
        (self.stage, self.has_heading) = (self.stage + 1, false);
        Ok(())
    }
}
