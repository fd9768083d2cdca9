"""Seeded random graphs of our filters and foreign ones, for comparing chains with the same filters apart."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import vapoursynth as vs
from vapoursynth import core

from mlirexpr._chains import assemble
from support import noise

SAMPLES = (
    [(vs.INTEGER, 8)] * 3
    + [(vs.INTEGER, 16), (vs.FLOAT, 32)] * 2
    + [(vs.INTEGER, 10), (vs.INTEGER, 32), (vs.FLOAT, 16)]
)


@dataclass
class Graph:
    """The same seed gives the same graph, whatever `arguments` our filters get."""

    seed: int
    arguments: dict[str, object]
    nodes: list[vs.VideoNode] = field(default_factory=list)
    computed: Counter = field(default_factory=Counter)
    """How many frames each foreign filter has made."""

    def __post_init__(self):
        self.random = random.Random(self.seed)
        self.layout = self.random.choice([(vs.GRAY, 0)] * 4 + [(vs.YUV, 1), (vs.YUV, 0)])
        size = [self.random.choice(sizes) for sizes in ([1, 2, 7, 33, 70, 131], [1, 2, 5, 13, 22, 39])]
        self.width, self.height = (side << self.layout[1] for side in size)
        for _ in range(self.random.randint(1, 3)):
            self.nodes.append(self.source())
        makers: list[Callable[[], vs.VideoNode]] = [self.expr] * 10 + [self.foreign] * 2 + [self.shuffled]
        for _ in range(self.random.randint(2, 8)):
            self.nodes.append(self.random.choice(makers)())
        self.nodes.append(self.expr())

    def format(self):
        family, subsampling = self.layout
        return core.query_video_format(family, *self.random.choice(SAMPLES), subsampling, subsampling).id

    def pick(self):
        """Mostly a recent node, so that chains are long."""
        return self.nodes[-1 - min(int(self.random.expovariate(0.8)), len(self.nodes) - 1)]

    def counted(self, clip):
        index, computed = len(self.nodes), self.computed

        def stamp(n, f):
            computed[index] += 1
            frame = f.copy()
            frame.props.update({"Level": n + index / 4, f"From{index}": n, "_Range": (n + index) % 2})
            return frame

        return clip.std.ModifyFrame(clip, stamp)

    def source(self):
        length = self.random.choice([8, 8, 8, 7, 6, 2])
        return self.counted(noise(self.format(), self.width, self.height, self.random.getrandbits(32), length))

    def foreign(self):
        choices = [core.std.FlipVertical, core.std.Reverse, lambda clip: clip.std.DuplicateFrames(0)]
        return self.counted(self.random.choice(choices)(self.pick()))

    def shuffled(self):
        clip, other, properties = self.pick(), self.pick(), self.pick()
        if self.layout[0] == vs.GRAY:
            return assemble([clip], [0], vs.GRAY, properties)
        other = other if other.format.id == clip.format.id else clip
        # Chroma goes through a filter of its own, as a gray clip.
        chroma = core.mlirexpr.Expr(assemble([other], [2], vs.GRAY, other), self.program(1), **self.arguments)
        last, plane = self.random.choice([(chroma, 0), (clip, 1), (other, 2)])
        return assemble([clip, chroma, last], [0, 0, plane], vs.YUV, properties)

    def expr(self):
        choose = self.random.choice
        clips = [self.nodes[-1], *(self.pick() for _ in range(self.random.randint(0, 2)))]
        self.random.shuffle(clips)
        count = self.random.randint(1, clips[0].format.num_planes)
        texts = [
            choose([self.program(len(clips), clips[0].format.num_planes)] * 8 + ["", "x", "xyz"[len(clips) - 1]])
            for _ in range(count)
        ]
        options = choose([{}] * 3 + [{"format": self.format()}]) | choose([{}] * 6 + [{"compat": "akarin"}, {"opt": 1}])
        return core.mlirexpr.Expr(clips, texts, boundary=choose([0, 1]), **options, **self.arguments)

    def program(self, clips, planes=1):
        names = ["x", "y", "z"][:clips]
        if self.random.randrange(8) == 0:
            names.append(f"{self.random.choice(names)}^{self.random.randrange(planes)}")
        value, kind = self.value(names, 2), self.random.randrange(30)
        if kind < 3:
            return f"{value} ## {self.value([*names, 'buf0', 'buf0', 'buf0'], 2)}"
        if kind == 3:
            return f"{value} width 1 - X - Y @[] ^exit^"
        if kind == 4:
            return f"A{{}}^6 {value} N A{{}}! N A{{}}@"
        if kind == 5:
            return f"X 3 % ^exit^ {value} ?"
        if kind in (6, 7):
            total = f"{self.value(names, 1)} Total${self.random.choice(['sum', 'mean', 'min', 'max'])}"
            return f"{total} {self.random.choice([value, 'x', f'0 ## {value} x.Total -'])}"
        return value

    def value(self, names, depth):
        choose, name = self.random.choice, self.random.choice(names)
        kind = self.random.randrange(10)
        if depth > 0 and kind < 7:
            operator = choose(["+", "-", "min", "max", "+ 2 /", "- abs", "0.375 * +", "3 / -", "< 40 *"])
            return f"{self.value(names, depth - 1)} {self.value(names, depth - 1)} {operator}"
        if kind in (0, 7, 8):
            return self.window(name)
        if kind in (1, 2, 9):
            dx, dy = self.random.randint(-3, 3), choose([-70, -9, -3, -1, 0, 1, 2, 5, 30])
            dt = choose([""] * 12 + [",-2", ",1"]) if name != "buf0" else ""
            return f"{name}[{dx},{dy}{dt}]{choose(['', ':c', ':m'])}"
        if kind == 3:
            return choose(
                [
                    "X",
                    "Y",
                    "N",
                    "3.5",
                    "plane_max",
                    "7 scale8",
                    "x.Level",
                    f"{names[min(1, len(names) - 1)].replace('buf0', 'x')[0]}.Level",
                    f"Y X {name}[]",
                ]
            )
        return name

    def window(self, name):
        across, down = self.random.choice([(1, 1), (1, 1), (2, 0), (0, 1), (0, 2), (1, 2)])
        taps = [f"{name}[{dx},{dy}]" for dy in range(-down, down + 1) for dx in range(-across, across + 1)]
        count, kind = len(taps), self.random.choice(["+", "+", "min", "max", "root", "sort"])
        if kind == "sort":
            # The maximum removes NaN and -0, whose places in a sort are not promised.
            return " 0 max ".join(taps) + f" 0 max sort{count} drop{count // 2} m! drop{count // 2} m@"
        if kind == "root":
            return " sqrt sqrt 7 / ".join(taps) + " sqrt sqrt 7 /" + " +" * (count - 1)
        return " ".join(taps) + f" {kind}" * (count - 1) + (f" {count} /" if kind == "+" else "")
