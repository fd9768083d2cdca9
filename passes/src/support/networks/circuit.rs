//! Circuits, and their builder.

/// An input, or after those, the output of an operation.
pub(super) type Wire = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    Min,
    Max,
}

pub(super) type Operation = (Extreme, [Wire; 2]);

/// Operations in an order that they can run in, each of which an output needs.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub(super) inputs: usize,
    pub(super) operations: Vec<Operation>,
    pub(super) outputs: Vec<Wire>,
}

impl Circuit {
    /// The number of operations.
    pub fn len(&self) -> usize {
        self.operations.len()
    }

    /// The outputs for these inputs. The two operations of an exchange get their operands in the same order.
    pub fn run<T: Clone>(&self, inputs: &[T], mut min_or_max: impl FnMut(Extreme, &T, &T) -> T) -> Vec<T> {
        let mut values = inputs.to_vec();
        for &(extreme, [a, b]) in &self.operations {
            values.push(min_or_max(extreme, &values[a], &values[b]));
        }
        self.outputs.iter().map(|&wire| values[wire].clone()).collect()
    }

    /// Whether each input matters.
    pub fn reads(&self) -> Vec<bool> {
        let mut is_read = vec![false; self.inputs];
        let wires = self.operations.iter().flat_map(|(_, operands)| operands).chain(&self.outputs);
        wires.filter(|&&wire| wire < self.inputs).for_each(|&wire| is_read[wire] = true);
        is_read
    }
}

/// A circuit that may still hold operations which nothing needs.
pub(super) struct Builder {
    inputs: usize,
    operations: Vec<Operation>,
}

impl Builder {
    pub fn new(inputs: usize) -> Self {
        Self { inputs, operations: Vec::new() }
    }

    pub fn inputs(&self) -> Vec<Wire> {
        (0..self.inputs).collect()
    }

    pub fn add(&mut self, extreme: Extreme, a: Wire, b: Wire) -> Wire {
        self.operations.push((extreme, [a, b]));
        self.inputs + self.operations.len() - 1
    }

    /// The smaller and the larger.
    pub fn exchange(&mut self, a: Wire, b: Wire) -> [Wire; 2] {
        [Extreme::Min, Extreme::Max].map(|extreme| self.add(extreme, a, b))
    }

    pub fn include(&mut self, circuit: &Circuit, inputs: &[Wire]) -> Vec<Wire> {
        circuit.run(inputs, |extreme, &a, &b| self.add(extreme, a, b))
    }

    pub fn finish(self, outputs: impl IntoIterator<Item = Wire>) -> Circuit {
        Circuit { inputs: self.inputs, operations: self.operations, outputs: outputs.into_iter().collect() }.trim()
    }
}

impl Circuit {
    /// Drops the operations that no output needs.
    pub(super) fn trim(self) -> Self {
        let mut is_needed = vec![false; self.inputs + self.operations.len()];
        self.outputs.iter().for_each(|&wire| is_needed[wire] = true);
        for (index, (_, operands)) in self.operations.iter().enumerate().rev() {
            if is_needed[self.inputs + index] {
                operands.iter().for_each(|&wire| is_needed[wire] = true);
            }
        }
        let mut builder = Builder::new(self.inputs);
        let mut needs = is_needed[self.inputs..].iter();
        let outputs = self.run(&builder.inputs(), |extreme, &a, &b| match needs.next() {
            Some(true) => builder.add(extreme, a, b),
            _ => Wire::MAX,
        });
        Self { inputs: self.inputs, operations: builder.operations, outputs }
    }
}

/// The inputs that make up each of these runs.
pub(super) fn split(runs: &[usize]) -> Vec<Vec<Wire>> {
    let mut wires = 0..;
    runs.iter().map(|&length| wires.by_ref().take(length).collect()).collect()
}
