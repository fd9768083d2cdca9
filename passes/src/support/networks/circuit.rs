//! Circuits, and the drafts that they are built in.

/// An input, or after those, the output of a gate.
pub(super) type Wire = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    Min,
    Max,
}

pub(super) type Gate = (Extreme, [Wire; 2]);

/// Gates in an order that they can run in, each of which an output needs.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub(super) inputs: usize,
    pub(super) gates: Vec<Gate>,
    pub(super) outputs: Vec<Wire>,
}

impl Circuit {
    /// The number of gates.
    pub fn len(&self) -> usize {
        self.gates.len()
    }

    /// The outputs for these inputs. The two gates of an exchange get their operands in the same order.
    pub fn run<T: Clone>(&self, inputs: &[T], mut gate: impl FnMut(Extreme, &T, &T) -> T) -> Vec<T> {
        let mut values = inputs.to_vec();
        for &(extreme, [a, b]) in &self.gates {
            values.push(gate(extreme, &values[a], &values[b]));
        }
        self.outputs.iter().map(|&wire| values[wire].clone()).collect()
    }

    /// Whether each input matters.
    pub fn reads(&self) -> Vec<bool> {
        let mut is_read = vec![false; self.inputs];
        let wires = self.gates.iter().flat_map(|(_, operands)| operands).chain(&self.outputs);
        wires.filter(|&&wire| wire < self.inputs).for_each(|&wire| is_read[wire] = true);
        is_read
    }
}

/// A circuit that may still hold gates which nothing needs.
pub(super) struct Draft {
    inputs: usize,
    gates: Vec<Gate>,
}

impl Draft {
    pub fn new(inputs: usize) -> Self {
        Self { inputs, gates: Vec::new() }
    }

    pub fn inputs(&self) -> Vec<Wire> {
        (0..self.inputs).collect()
    }

    pub fn gate(&mut self, extreme: Extreme, a: Wire, b: Wire) -> Wire {
        self.gates.push((extreme, [a, b]));
        self.inputs + self.gates.len() - 1
    }

    /// The smaller and the larger.
    pub fn exchange(&mut self, a: Wire, b: Wire) -> [Wire; 2] {
        [Extreme::Min, Extreme::Max].map(|extreme| self.gate(extreme, a, b))
    }

    pub fn include(&mut self, circuit: &Circuit, inputs: &[Wire]) -> Vec<Wire> {
        circuit.run(inputs, |extreme, &a, &b| self.gate(extreme, a, b))
    }

    pub fn finish(self, outputs: impl IntoIterator<Item = Wire>) -> Circuit {
        Circuit { inputs: self.inputs, gates: self.gates, outputs: outputs.into_iter().collect() }.trim()
    }
}

impl Circuit {
    /// Drops the gates that no output needs.
    pub(super) fn trim(self) -> Self {
        let mut is_needed = vec![false; self.inputs + self.gates.len()];
        self.outputs.iter().for_each(|&wire| is_needed[wire] = true);
        for (index, (_, operands)) in self.gates.iter().enumerate().rev() {
            if is_needed[self.inputs + index] {
                operands.iter().for_each(|&wire| is_needed[wire] = true);
            }
        }
        let mut draft = Draft::new(self.inputs);
        let mut needs = is_needed[self.inputs..].iter();
        let outputs = self.run(&draft.inputs(), |extreme, &a, &b| match needs.next() {
            Some(true) => draft.gate(extreme, a, b),
            _ => Wire::MAX,
        });
        Self { inputs: self.inputs, gates: draft.gates, outputs }
    }
}
