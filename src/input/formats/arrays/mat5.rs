//! MATLAB's files of versions 5 to 7, as MathWorks' "MAT-File Format" lays them out, in flat memory.
//!
//! The reader is cutfit's own because matrw 0.1 unpacks a whole file into memory, with no limit.

use std::fs::File;
use std::io::{BufReader, Read};

use flate2::read::ZlibDecoder;

use super::tree::{Content, DEEPEST, Tree, child, element, shape_of};
use crate::input::formats::binary::{Numeric, bits};
use crate::input::formats::vectors::{SLICE, Store, Visit};
use crate::input::limits::{self, MIB};
use crate::input::source::{fill_at, unreadable};
use crate::input::text::encoding::Encoding;
use crate::{Error, Result};

const HEADER_BYTES: u64 = 128;
// Types of element.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF_8: u32 = 16;
// Classes of array, and the flag of a complex one.
const CELL: u8 = 1;
const STRUCT: u8 = 2;
const CHAR: u8 = 4;
const NUMBERS: std::ops::RangeInclusive<u8> = 6..=15;
const OPAQUE: u8 = 17;
const COMPLEX: u64 = 0x800;

fn damaged() -> Error {
    Error::new("the MATLAB file is damaged or cut short", "Copy it again, or save it again with `save -v7`.")
}

fn numeric(code: u32) -> Result<Numeric> {
    Ok(match code {
        1 | 3 | 5 => Numeric::Signed(1 << (code / 2)),
        2 | 4 | 6 => Numeric::Unsigned(1 << (code / 2 - 1)),
        7 => Numeric::Float(4),
        9 => Numeric::Float(8),
        12 => Numeric::Signed(8),
        13 => Numeric::Unsigned(8),
        // UTF-8, UTF-16 and UTF-32.
        16..=18 => Numeric::Unsigned(1 << (code - 16)),
        _ => return Err(damaged()),
    })
}

/// Where a variable's bytes start, and whether they are compressed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Variable(u64, bool);

/// A file from some place on.
struct Tail<'a>(&'a File, u64);

impl Read for Tail<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        fill_at(self.0, buffer, self.1).inspect(|&length| self.1 += length as u64)
    }
}

/// One variable's bytes, unpacked. It only moves forward.
struct Stream<'a> {
    file: &'a File,
    variable: Variable,
    bytes: BufReader<Box<dyn Read + 'a>>,
    at: u64,
    big_endian: bool,
}

impl<'a> Stream<'a> {
    fn new(file: &'a File, variable: Variable, big_endian: bool) -> Self {
        let tail = Tail(file, variable.0);
        let bytes: Box<dyn Read> = if variable.1 { Box::new(ZlibDecoder::new(tail)) } else { Box::new(tail) };
        Self { file, variable, bytes: BufReader::new(bytes), at: 0, big_endian }
    }

    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        self.at += buffer.len() as u64;
        self.bytes.read_exact(buffer).map_err(|_| damaged())
    }

    fn skip_to(&mut self, place: u64) -> Result<()> {
        let gap = place.checked_sub(self.at).ok_or_else(damaged)?;
        self.at = place;
        if !self.variable.1 && gap > self.bytes.capacity() as u64 {
            self.bytes = BufReader::new(Box::new(Tail(self.file, self.variable.0 + place)));
            return Ok(());
        }
        let skipped = std::io::copy(&mut self.bytes.by_ref().take(gap), &mut std::io::sink());
        skipped.ok().filter(|&skipped| skipped == gap).map(drop).ok_or_else(damaged)
    }

    fn word(&mut self) -> Result<u32> {
        let mut word = [0; 4];
        self.fill(&mut word)?;
        Ok(bits(&word, self.big_endian) as u32)
    }

    /// The next element's type and its length in bytes. A short one has both in one word.
    fn tag(&mut self) -> Result<(u32, u64)> {
        self.skip_to(self.at.next_multiple_of(8))?;
        let first = self.word()?;
        Ok(if first >> 16 == 0 { (first, self.word()?.into()) } else { (first & 0xffff, (first >> 16).into()) })
    }

    /// The bytes of a name or a text.
    fn take(&mut self, length: u64) -> Result<Vec<u8>> {
        let mut bytes = vec![0; usize::try_from(length).ok().filter(|&length| length <= MIB).ok_or_else(damaged)?];
        self.fill(&mut bytes).map(|()| bytes)
    }

    fn element(&mut self) -> Result<Vec<u8>> {
        let (_, length) = self.tag()?;
        self.take(length)
    }

    fn words(&mut self) -> Result<Vec<u64>> {
        Ok(self.element()?.chunks_exact(4).map(|word| bits(word, self.big_endian)).collect())
    }
}

fn name_in(bytes: &[u8]) -> String {
    Encoding::Mixed.decode(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// The rows of a matrix of characters, which is stored by columns.
pub(super) fn rows_of(letters: &[char], rows: u64) -> Vec<String> {
    let rows = usize::try_from(rows).unwrap_or(usize::MAX).min(letters.len());
    let row =
        |row: usize| letters[row..].iter().step_by(rows).collect::<String>().trim_matches([' ', '\0']).to_string();
    (0..rows).map(row).collect()
}

/// One column of a vector or a matrix: the sample at `phase` in each of `length` rows of `stride`.
#[derive(Clone, Copy)]
struct Column {
    variable: Variable,
    at: u64,
    length: u64,
    stride: usize,
    phase: usize,
    numeric: Numeric,
}

struct Matlab<'a> {
    file: &'a File,
    big_endian: bool,
    columns: Vec<Column>,
}

pub(super) fn open(file: &File) -> Result<(Tree, Box<dyn Store + '_>)> {
    let length = file.metadata().map_err(unreadable)?.len();
    let big_endian = Stream::new(file, Variable(HEADER_BYTES - 2, false), false).take(2)? == b"MI";
    let (mut tree, mut store) = (Tree::new("."), Matlab { file, big_endian, columns: Vec::new() });
    let (mut at, mut unpacked) = (HEADER_BYTES, 0);
    while at + 8 <= length {
        let mut stream = Stream::new(file, Variable(at, false), big_endian);
        let (code, stored) = stream.tag()?;
        let mut tag = (code, stored);
        if code == COMPRESSED {
            stream = Stream::new(file, Variable(at + 8, true), big_endian);
            tag = stream.tag()?;
        }
        at += 8 + if code == COMPRESSED { stored } else { stored.next_multiple_of(8) };
        unpacked += tag.1;
        limits::check_unpacked(unpacked, length)?;
        match tag {
            (0, 0) => break,
            (MATRIX, _) if at < length + 8 => store.array(&mut stream, None, &mut tree, 0)?,
            _ => return Err(damaged()),
        }
    }
    Ok((tree, Box::new(store)))
}

impl Matlab<'_> {
    /// Reads the array after its tag. One inside another has its `path`, and a variable names itself.
    fn array(&mut self, stream: &mut Stream, path: Option<Vec<String>>, tree: &mut Tree, depth: usize) -> Result<()> {
        let flags = *stream.words()?.first().ok_or_else(damaged)?;
        let class = flags as u8;
        let dimensions = if class == OPAQUE { Vec::new() } else { stream.words()? };
        let name = name_in(&stream.element()?);
        // MATLAB keeps what its objects hold in a variable with no name.
        let Some(path) = path.or((!name.is_empty()).then(|| vec![name])) else { return Ok(()) };
        let count = dimensions.iter().try_fold(1_u64, |count, &size| count.checked_mul(size)).ok_or_else(damaged)?;
        let content = match class {
            _ if count == 0 => Content::Texts(Vec::new()),
            CELL if depth < DEEPEST => {
                return (1..=count)
                    .try_for_each(|number| self.inner(stream, element(&path, ['{', '}'], number), tree, depth));
            }
            STRUCT if depth < DEEPEST => {
                let longest = stream.words()?.first().copied().unwrap_or(0).max(1) as usize;
                let fields: Vec<String> = stream.element()?.chunks(longest).map(name_in).collect();
                for number in (1..=count).take_while(|_| !fields.is_empty()) {
                    let owner = if count == 1 { path.clone() } else { element(&path, ['(', ')'], number) };
                    fields.iter().try_for_each(|field| self.inner(stream, child(&owner, field), tree, depth))?;
                }
                return Ok(());
            }
            CHAR if count <= MIB as u64 / 4 => {
                let (code, length) = stream.tag()?;
                let (bytes, size) = (stream.take(length)?, numeric(code)?.size());
                let letter = |unit: &[u8]| char::from_u32(bits(unit, self.big_endian) as u32).unwrap_or('\u{fffd}');
                let mut letters: Vec<char> = bytes.chunks_exact(size).map(letter).collect();
                if code == UTF_8 {
                    letters = Encoding::Mixed.decode(&bytes).chars().collect();
                }
                Content::Texts(rows_of(&letters, dimensions.first().copied().unwrap_or(1)))
            }
            _ => match shape_of(&dimensions).filter(|_| NUMBERS.contains(&class) && flags & COMPLEX == 0) {
                Some(shape) => self.numbers(stream, shape, tree)?,
                None => Content::Unreadable,
            },
        };
        tree.add(path, content, Vec::new())
    }

    fn inner(&mut self, stream: &mut Stream, path: Vec<String>, tree: &mut Tree, depth: usize) -> Result<()> {
        let (MATRIX, length) = stream.tag()? else { return Err(damaged()) };
        let end = stream.at + length;
        if length == 0 {
            return tree.add(path, Content::Texts(Vec::new()), Vec::new());
        }
        self.array(stream, Some(path), tree, depth + 1)?;
        stream.skip_to(end.max(stream.at))
    }

    fn numbers(
        &mut self,
        stream: &mut Stream,
        (length, width, down): (u64, usize, bool),
        tree: &mut Tree,
    ) -> Result<Content> {
        let (code, bytes) = stream.tag()?;
        let numeric = numeric(code)?;
        if length.checked_mul((width * numeric.size()) as u64) != Some(bytes) {
            return Err(damaged());
        }
        if length == 1 {
            return Ok(Content::Texts(vec![numeric.value(&stream.take(bytes)?, self.big_endian).to_string()]));
        }
        let first = Column { variable: stream.variable, at: stream.at, length, stride: 1, phase: 0, numeric };
        self.columns.extend((0..width).map(|column| match down {
            true => Column { at: first.at + column as u64 * (bytes / width as u64), ..first },
            false => Column { stride: width, phase: column, ..first },
        }));
        Ok(tree.numbers(length, width))
    }
}

impl Store for Matlab<'_> {
    fn read(&mut self, wanted: &[usize], most: u64, visit: Visit) -> Result<()> {
        let mut order: Vec<(usize, Column)> = wanted.iter().map(|&at| self.columns[at]).enumerate().collect();
        order.sort_by_key(|(_, column)| (column.variable, column.at));
        let (mut open, mut bytes, mut samples) = (None::<Stream>, Vec::new(), Vec::new());
        for together in order.chunk_by(|(_, a), (_, b)| (a.variable, a.at) == (b.variable, b.at)) {
            let Column { variable, at, length, stride, numeric, .. } = together[0].1;
            let reused = open.take().filter(|stream| stream.variable == variable && stream.at <= at);
            let stream = open.insert(reused.unwrap_or_else(|| Stream::new(self.file, variable, self.big_endian)));
            stream.skip_to(at)?;
            let (size, at_once, length) = (numeric.size(), SLICE.div_ceil(stride), length.min(most));
            for done in (0..length).step_by(at_once) {
                bytes.resize((length - done).min(at_once as u64) as usize * stride * size, 0);
                stream.fill(&mut bytes)?;
                for &(position, Column { phase, .. }) in together {
                    samples.clear();
                    numeric.read(&bytes[phase * size..], stride * size, self.big_endian, &mut samples);
                    visit(position, &mut samples)?;
                }
            }
            // The checksum that follows a variable's last numbers shows damage to any of them.
            if variable.1 && most == u64::MAX {
                stream.skip_to(stream.at.next_multiple_of(8)).ok();
                std::io::BufRead::fill_buf(&mut stream.bytes).map_err(|_| damaged())?;
            }
        }
        Ok(())
    }
}
