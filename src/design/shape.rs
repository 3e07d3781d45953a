//! The declared dimensions of an array, which Yosys flattens.

/// One declared range, such as `[7:0]`. The left index is the most significant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimension {
    pub left: i32,
    pub right: i32,
}

impl Dimension {
    pub fn len(self) -> usize {
        self.left.abs_diff(self.right) as usize + 1
    }

    pub fn lowest(self) -> i32 {
        self.left.min(self.right)
    }

    pub fn is_ascending(self) -> bool {
        self.left < self.right
    }

    /// The index at a position, which counts from the right.
    pub fn index(self, position: usize) -> i32 {
        let steps = if self.is_ascending() { -(position as i64) } else { position as i64 };
        (i64::from(self.right) + steps) as i32
    }

    /// The position of an index, if it is in the range.
    pub fn position(self, index: i32) -> Option<usize> {
        (self.lowest()..=self.left.max(self.right)).contains(&index).then(|| index.abs_diff(self.right) as usize)
    }
}

/// The number of elements in some dimensions together.
pub(crate) fn volume(dimensions: &[Dimension]) -> usize {
    dimensions.iter().fold(1, |volume, dimension| volume.saturating_mul(dimension.len()))
}

/// The indices at a position among all elements, as in `[1][0]`. Positions count from the least significant.
pub(crate) fn indices(dimensions: &[Dimension], mut position: usize) -> String {
    let mut text = String::new();
    for dimension in dimensions.iter().rev() {
        text.insert_str(0, &format!("[{}]", dimension.index(position % dimension.len())));
        position /= dimension.len();
    }
    text
}

/// The dimensions of a variable that has unpacked ones, or several packed ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub unpacked: Vec<Dimension>,
    pub packed: Vec<Dimension>,
}

impl Shape {
    /// Reads the unpacked ranges, a semicolon and the packed ones: `[0:1][0:2];[7:0]`.
    #[cfg(feature = "yosys")]
    pub fn parse(text: &str) -> Option<Shape> {
        let dimensions = |text: &str| -> Option<Vec<Dimension>> {
            let dimension = |range: &str| {
                let (left, right) = range.strip_prefix('[')?.split_once(':')?;
                Some(Dimension { left: left.parse().ok()?, right: right.parse().ok()? })
            };
            text.split_terminator(']').map(dimension).collect()
        };
        let (unpacked, packed) = text.trim().split_once(';')?;
        Some(Shape { unpacked: dimensions(unpacked)?, packed: dimensions(packed)? })
    }

    pub fn elements(&self) -> usize {
        volume(&self.unpacked)
    }

    /// The bits of one element.
    pub fn width(&self) -> usize {
        volume(&self.packed)
    }

    /// The position of the element that `read_verilog` gives a number, in an array of several unpacked dimensions.
    pub fn numbered(&self, mut number: usize, numbering: Numbering) -> usize {
        let (mut position, mut stride) = (0, 1);
        for dimension in self.unpacked.iter().rev() {
            let count = number % dimension.len();
            let is_from_left = numbering == Numbering::FromLeft || dimension.is_ascending();
            position += stride * if is_from_left { dimension.len() - 1 - count } else { count };
            (number, stride) = (number / dimension.len(), stride * dimension.len());
        }
        position
    }
}

/// Where `read_verilog` starts to count in each unpacked dimension. The last dimension counts fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// As Yosys 0.69 does.
    FromLeft,
    /// As Yosys 0.23 does.
    FromLowest,
}

/// A variable with several dimensions. Its elements are nets.
#[derive(Clone, Debug)]
pub(crate) struct Array {
    /// None if the netlist does not tell. Its nets then have the flat indices of Yosys, which no name may use.
    pub shape: Option<Shape>,
    /// Whether Yosys keeps it as a memory, whose words count their bits from 0 after synthesis.
    pub is_memory: bool,
    /// How the Yosys that read it counts, as far as that is known.
    pub numbering: Option<Numbering>,
}
