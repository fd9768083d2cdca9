//! The shapes that random programs take.

use fastrand::Rng;

use super::choice::{Flavour, pick};
use super::planes;
use super::tree::Node;
use crate::Case;

const VARIABLES: [&str; 3] = ["p", "q", "r"];
const LABELS: usize = 4;
const REDUCTIONS: [&str; 4] = ["sum", "mean", "min", "max"];

const WHOLE_NUMBERS: &str =
    "0 1 1 2 2 3 4 5 7 8 9 16 25 41 127 128 255 256 257 1023 32767 32768 65535 65536 -1 -2 -128";
const OTHER_NUMBERS: &str = "0.5 0.25 -0.5 1.5 2.5 0.1 2.2 0.003 -0.0 1e-40 1e10 -1e10 3e38 16777216 16777217 2147483647 \
                             -2147483648 0xFFFFFFFF inf nan pi";

/// Templates, in which each `_` is an operand.
#[rustfmt::skip]
const ON_WHOLE_NUMBERS: &[&str] = &[
    "_ _ +", "_ _ +", "_ _ +", "_ _ -", "_ _ -", "_ _ *", "_ _ min", "_ _ max", "_ _ _ clip", "_ 16 235 clip", "_ abs",
    "_ neg", "_ sgn", "_ _ - abs", "_ _ >", "_ _ <", "_ _ =", "_ _ >=", "_ _ <=", "_ _ and", "_ _ or", "_ _ xor",
    "_ not", "_ _ _ ?", "_ _ < _ _ ?", "_ _ bitand", "_ _ bitor", "_ _ bitxor", "_ bitnot", "_ dup *", "_ _ swap -",
    "_ 2 /", "_ 16 /", "_ 3 /", "_ 9 /", "_ 255 /", "_ 0.25 *", "_ 4 / floor", "_ 5 / trunc", "_ 2 / round",
    "_ 8 / ceil", "_ 8 %", "_ 7 %", "_ 2 pow", "_ 3 *", "_ 256 *",
];
#[rustfmt::skip]
const ON_ANY_NUMBERS: &[&str] = &[
    "_ _ /", "_ _ /", "_ _ *", "_ _ %", "_ sqrt", "_ floor", "_ ceil", "_ round", "_ trunc", "_ _ copysign",
    "_ _ _ fma", "_ _ pow", "_ 2.2 pow", "_ 0.5 pow", "_ 5 pow", "_ exp", "_ exp2", "_ log", "_ log2", "_ log10",
    "_ sin", "_ cos", "_ tan", "_ asin", "_ acos", "_ atan", "_ _ atan2", "_ sinh", "_ cosh", "_ tanh",
];

/// An operand of a sort, with NaN and −0 turned into 0.
const ORDERED: &str = "_ dup dup = swap 0 ? 0 + ";

pub struct Grammar {
    flavour: Flavour,
    random: Rng,
    clips: usize,
    /// The names of the clips, and of their planes where those can be read.
    sources: Vec<String>,
    /// Whether it has variables, jumps and arrays.
    has_names: bool,
    planes: usize,
    has_only_integer_samples: bool,
    /// The stages before this one.
    buffers: usize,
    /// The counters of the counted loops around this place.
    counters: Vec<String>,
    loops: usize,
    /// The labels of this stage that are not yet placed.
    unplaced: Vec<usize>,
    scatters: bool,
    array_size: u32,
}

impl Grammar {
    pub fn new(flavour: Flavour, setting: &Case, mut random: Rng) -> Self {
        let clips = setting.clips().expect("the formats are valid");
        let sources = match flavour {
            Flavour::Planes | Flavour::Totals => planes::sources(setting),
            _ => ["x", "y", "z"].into_iter().take(clips.len()).map(str::to_owned).collect(),
        };
        Self {
            flavour,
            sources,
            has_names: matches!(flavour, Flavour::Control | Flavour::Frame)
                || (flavour == Flavour::Totals && random.bool()),
            random,
            clips: clips.len(),
            planes: clips[0].format.planes(),
            has_only_integer_samples: clips.iter().all(|clip| !clip.format.sample.is_float()),
            buffers: 0,
            counters: Vec::new(),
            loops: 0,
            unplaced: Vec::new(),
            scatters: false,
            array_size: 1,
        }
    }

    pub fn program(mut self) -> Node {
        if matches!(self.flavour, Flavour::Arithmetic | Flavour::Integers | Flavour::Planes) {
            let depth = self.random.u32(1..=4);
            return self.operation(depth);
        }
        let stage = |this: &mut Self| if this.has_names { this.stage() } else { this.straight_stage() };
        let mut program = stage(&mut self);
        while self.flavour != Flavour::Frame && self.chance(if self.flavour == Flavour::Totals { 3 } else { 6 }) {
            self.buffers += 1;
            program = Node::value("_ ## _", [program, stage(&mut self)]);
        }
        program
    }

    /// Totals that every pixel takes, ahead of a result that is often a clip's own.
    fn straight_stage(&mut self) -> Node {
        let reductions = (0..self.random.usize(1..=3)).map(|_| self.reduction()).collect();
        let result = if self.random.bool() { Node::leaf(self.source()) } else { self.value(2) };
        Node::value("_ _", [Node::sequence(reductions), result])
    }

    /// Each stage has a name of its own for each kind of total.
    fn reduction(&mut self) -> Node {
        let (kind, depth) = (pick(&mut self.random, &REDUCTIONS), self.random.u32(..3));
        let value = if self.chance(3) { self.sample() } else { self.value(depth) };
        Node::statement(format!("_ T{}{kind}${kind}", self.buffers), [value])
    }

    /// Sets every name, so that any path may read it, and keeps one value on the stack across all jumps.
    fn stage(&mut self) -> Node {
        self.loops = 0;
        self.unplaced = (0..LABELS).collect();
        self.scatters = self.chance(5);
        self.array_size = pick(&mut self.random, &[1, 3, 8, 8, 70]);
        let mut statements = self.statements(8, 2);
        statements.extend(self.unplaced.drain(..).map(|label| Node::statement(format!("#L{label}"), [])));

        let size = self.array_size;
        let counters: String = (0..self.loops).map(|index| format!("0 i{index}! ")).collect();
        let opening = format!("A{{}}^{size} {counters} {} fuel! _ p! _ q! _ r! _ _", self.random.u32(..6));
        let mut children = [(); 4].map(|()| self.sample()).to_vec();
        children.push(Node::sequence(statements));
        if self.flavour == Flavour::Frame {
            return Node::statement(format!("2 D{{}}^ {opening} Sum$ p@ P$ q@ Q$ r@ R$"), children);
        }
        children.push(self.value(2));
        let closing = match self.random.u8(..6) {
            _ if self.scatters => "+ width 1 - X - Y @[] ^exit^",
            0 => "p@ q@ < ^exit^ dup2 ? swap drop swap drop",
            1 => "swap drop",
            _ => "+ p@ + q@ - r@ +",
        };
        Node::value(format!("{opening} _ {closing}"), children)
    }

    fn statements(&mut self, most: usize, depth: u32) -> Vec<Node> {
        (0..self.random.usize(1..=most)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u32) -> Node {
        if self.flavour == Flavour::Totals && self.chance(3) {
            return self.reduction();
        }
        let variable = pick(&mut self.random, &VARIABLES);
        let label = self.random.usize(..LABELS);
        let is_ahead = self.unplaced.contains(&label);
        match self.random.u8(..if self.flavour == Flavour::Frame { 19 } else { 14 }) {
            0 | 1 if is_ahead => {
                self.unplaced.retain(|&other| other != label);
                Node::statement(format!("#L{label}"), [])
            }
            2..=4 if is_ahead => Node::statement(format!("_ L{label}#"), [self.condition()]),
            // Each backward jump burns fuel, so every program ends.
            0..=4 => Node::statement(format!("fuel@ 1 - fuel! _ fuel@ 0 >= and L{label}#"), [self.condition()]),
            5 | 6 if depth > 0 => self.counted_loop(depth),
            7 | 8 => Node::statement("_ _ A{}!", [self.value(2), self.index()]),
            9 if self.scatters && self.flavour != Flavour::Frame => {
                Node::statement("_ width 1 - X - Y @[]", [self.value(1)])
            }
            9 | 10 => Node::statement("_ +", [self.value(2)]),
            14 | 15 => {
                let plane = self.random.usize(..self.planes);
                Node::statement(
                    format!("_ _ _ @[]^{plane}"),
                    [self.value(2), self.coordinate("X"), self.coordinate("Y")],
                )
            }
            16 => match pick(&mut self.random, &["I$i", "F$af", "New$ai", "Other$", "F$d", "New$d"]) {
                deletion if deletion.ends_with('d') => Node::statement(deletion, []),
                write => Node::statement(format!("_ {write}"), [self.value(2)]),
            },
            17 => Node::statement("_ 40 min 1 max D{}^", [self.value(1)]),
            18 => Node::statement("_ 0 D{}!", [self.value(1)]),
            _ => Node::statement(format!("_ {variable}!"), [self.value(2)]),
        }
    }

    /// A jump may enter or leave it anywhere: the counter only grows.
    fn counted_loop(&mut self, depth: u32) -> Node {
        let counter = format!("i{}", self.loops);
        self.loops += 1;
        self.counters.push(format!("{counter}@"));
        let body = Node::sequence(self.statements(3, depth - 1));
        let goes_on = if self.chance(3) { self.condition() } else { Node::leaf("1") };
        self.counters.pop();
        let (start, end) = (self.random.i32(-2..=0), self.random.i32(1..=5));
        let step = format!("{counter}@ 1 + {counter}! {counter}@ {end} < _ and {counter}#");
        Node::statement(format!("{start} {counter}! #{counter} _ {step}"), [body, goes_on])
    }

    fn condition(&mut self) -> Node {
        match self.random.u8(..5) {
            0 => self.value(1),
            1 => Node::leaf(pick(&mut self.random, &["N 2 %", "x.F 4 >", "1", "0"])),
            2 if self.flavour != Flavour::Frame => Node::leaf(pick(&mut self.random, &["X 3 %", "Y 2 %", "X 20 >"])),
            _ => Node::value("_ _ <", [self.sample(), self.value(1)]),
        }
    }

    /// Nearly always in range, because a bad write ends the frame.
    fn index(&mut self) -> Node {
        let last = self.array_size - 1;
        match self.random.u8(..40) {
            0 => self.value(1),
            1..=14 => Node::leaf(self.random.u32(..=last).to_string()),
            _ => Node::value(format!("_ 0 {last} clip"), [self.value(1)]),
        }
    }

    fn value(&mut self, depth: u32) -> Node {
        if depth == 0 || self.chance(4) { self.leaf() } else { self.operation(depth) }
    }

    fn operation(&mut self, depth: u32) -> Node {
        let (common, rare) = if self.flavour == Flavour::Arithmetic { (12, 20) } else { (19, 20) };
        let template = match self.random.u8(..26) {
            choice if choice < common => pick(&mut self.random, ON_WHOLE_NUMBERS).to_owned(),
            choice if choice < rare => pick(&mut self.random, ON_ANY_NUMBERS).to_owned(),
            20 => self.rank(ORDERED, 6),
            21 if self.flavour != Flavour::Frame => return self.window(),
            22 | 23 if self.has_names => pick(
                &mut self.random,
                &["_ A{}@", if self.flavour == Flavour::Frame { "_ D{}@" } else { "_ 8 % A{}@" }],
            )
            .into(),
            24 => return self.fetch(),
            _ => "_ _ +".to_owned(),
        };
        let operands: Vec<_> = template.matches('_').map(|_| self.value(depth - 1)).collect();
        Node::value(template, operands)
    }

    /// One result of a sort or the like, over operands of the form `operand`.
    fn rank(&mut self, operand: &str, most: usize) -> String {
        let count = self.random.usize(1..=most);
        format!("{}{}", operand.repeat(count), self.one_rank_of(count))
    }

    fn one_rank_of(&mut self, count: usize) -> String {
        let above = self.random.usize(..count);
        let below = count - 1 - above;
        match pick(&mut self.random, &["sort", "sort", "sort", "argsort", "argmin", "argmax"]) {
            name if name.ends_with("sort") => format!("{name}{count} drop{above} swap{below} drop{below}"),
            name => format!("{name}{count}"),
        }
    }

    /// A sum, an extreme or a rank over a rectangle of samples, which neighbouring pixels can share.
    fn window(&mut self) -> Node {
        let (clip, edge) = (self.source(), pick(&mut self.random, &["", "", ":m", ":c", ":r"]));
        let (across, down) = (self.random.i32(0..3), self.random.i32(0..3));
        let offsets = (-down..=down).flat_map(|dy| (-across..=across).map(move |dx| (dx, dy)));
        let taps: Vec<_> = offsets.map(|(dx, dy)| format!("{clip}[{dx},{dy}]{edge} ")).collect();
        let text = match pick(&mut self.random, &["+", "+", "min", "max", "weigh", "rank"]) {
            "rank" if self.has_only_integer_samples && !clip.starts_with("buf") => {
                taps.concat() + &self.one_rank_of(taps.len())
            }
            "weigh" | "rank" => {
                let term = |tap: &String| format!("{tap}{} * + ", self.random.i32(-2..=4));
                format!("0 {}", taps.iter().map(term).collect::<String>())
            }
            operator => taps[0].clone() + &taps[1..].iter().map(|tap| format!("{tap}{operator} ")).collect::<String>(),
        };
        Node::leaf(text)
    }

    fn fetch(&mut self) -> Node {
        let source = self.source();
        let template = match self.flavour {
            Flavour::Frame => format!("_ _ {source}^{}[]", self.random.usize(..self.planes)),
            _ => format!("_ _ {source}[]{}", pick(&mut self.random, &["", ":m", ":b", ":r"])),
        };
        Node::value(template, [self.coordinate("X"), self.coordinate("Y")])
    }

    fn coordinate(&mut self, axis: &str) -> Node {
        if self.flavour == Flavour::Frame {
            return if self.chance(3) {
                self.leaf_without_samples()
            } else {
                Node::leaf(self.random.i32(-1..4).to_string())
            };
        }
        let template =
            pick(&mut self.random, &["@", "@", "@ _ +", "@ _ +", "_ @ -", "width 1 - @ -", "@ 2 /", "@ 2 *", "_"]);
        let operand = |this: &mut Self| if this.chance(4) { this.sample() } else { this.leaf_without_samples() };
        Node::value(template.replace('@', axis), template.matches('_').map(|_| operand(self)).collect::<Vec<_>>())
    }

    fn leaf(&mut self) -> Node {
        if self.random.bool() { self.sample() } else { self.leaf_without_samples() }
    }

    fn leaf_without_samples(&mut self) -> Node {
        if matches!(self.flavour, Flavour::Planes | Flavour::Totals) && self.chance(3) {
            let (stage, kind) = (self.random.usize(..=self.buffers), pick(&mut self.random, &REDUCTIONS));
            let reads_total = self.buffers > 0 && self.random.bool();
            let constant = planes::constant(self.clips, &mut self.random);
            return Node::leaf(if reads_total { format!("x.T{stage}{kind}") } else { constant });
        }
        let mut one_of = |words: &str| pick(&mut self.random, &words.split(' ').collect::<Vec<_>>()).to_owned();
        let [whole, other, place, property] =
            [WHOLE_NUMBERS, OTHER_NUMBERS, "X X Y N width height", "x.I x.F x.New x.F? x.New?"].map(&mut one_of);
        Node::leaf(match self.random.u8(..if self.has_names { 14 } else { 8 }) {
            0 if self.flavour != Flavour::Integers => other,
            1 | 2 if self.flavour != Flavour::Frame => place,
            3 if self.flavour != Flavour::Integers => property,
            8..=10 if !self.counters.is_empty() => pick(&mut self.random, &self.counters),
            8.. => format!("{}@", pick(&mut self.random, &VARIABLES)),
            _ => whole,
        })
    }

    fn sample(&mut self) -> Node {
        let source = self.source();
        let reach = if self.chance(12) { 400 } else { 3 };
        let [dx, dy] = [(); 2].map(|()| self.random.i32(-reach..=reach));
        let is_relative = self.chance(3);
        Node::leaf(match self.flavour {
            Flavour::Frame => format!("{dx} {dy} {source}^0[]"),
            Flavour::Planes if is_relative && self.random.bool() => {
                format!("{source}[{dx},{dy},{}]{}", self.random.i32(-3..=3), pick(&mut self.random, &["", ":m"]))
            }
            _ if is_relative => format!("{source}[{dx},{dy}]{}", pick(&mut self.random, &["", ":m", ":c", ":r"])),
            _ => source,
        })
    }

    fn source(&mut self) -> String {
        match self.random.usize(..self.sources.len() + self.buffers).checked_sub(self.sources.len()) {
            Some(buffer) => format!("buf{buffer}"),
            None => pick(&mut self.random, &self.sources),
        }
    }

    /// Holds one time in `times`.
    fn chance(&mut self, times: u8) -> bool {
        self.random.u8(..times) == 0
    }
}
