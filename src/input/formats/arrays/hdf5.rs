//! HDF5 files, through hdf5-reader, a slice at a time. MATLAB's version 7.3 and Octave's `-hdf5` are HDF5 too.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::sync::Arc;

use hdf5_reader::group::Group;
use hdf5_reader::{
    Attribute, ByteOrder, Dataset, Datatype, FileStorage, FilterRegistry, H5Type, Hdf5File, OpenOptions, SliceInfo,
    SliceInfoElem, StringSize, dtype_element_size,
};

use super::mat5::rows_of;
use super::tree::{Content, DEEPEST, Tree, child, element, shape_of};
use crate::input::formats::binary::{Numeric, bits};
use crate::input::formats::vectors::{SLICE, Store, Visit};
use crate::input::limits::{self, ARRAYS, HDF5_CHUNK_BYTES, MIB};
use crate::input::source::{unreadable, without_panic};
use crate::input::text::encoding::Encoding;
use crate::{Error, Result};

type Outcome<T> = hdf5_reader::error::Result<T>;

const LZF_FILTER: u16 = 32_000;

fn failed(why: impl std::fmt::Display) -> Error {
    Error::new(
        format!("the HDF5 data cannot be read: {why}"),
        "Copy the file again, or save it again with no compression or with gzip, in chunks of a few MiB.",
    )
}

/// Runs a call of the crate on bytes that may be damaged.
fn guarded<T>(call: impl FnOnce() -> Outcome<T>) -> Result<T> {
    without_panic(call).ok_or_else(|| failed("they are damaged"))?.map_err(failed)
}

/// A type of number, and whether it is big-endian.
fn numeric(datatype: &Datatype) -> Option<(Numeric, bool)> {
    let (numeric, order) = match *datatype {
        Datatype::FixedPoint { size: size @ (1 | 2 | 4 | 8), signed, byte_order } => {
            (if signed { Numeric::Signed(size) } else { Numeric::Unsigned(size) }, byte_order)
        }
        Datatype::FloatingPoint { size: size @ (4 | 8), byte_order } => (Numeric::Float(size), byte_order),
        Datatype::Enum { ref base, .. } => return numeric(base),
        _ => return None,
    };
    Some((numeric, order == ByteOrder::BigEndian))
}

fn value(bytes: &[u8], (numeric, big_endian): (Numeric, bool)) -> f64 {
    bytes.get(..numeric.size()).map_or(f64::NAN, |bytes| numeric.value(bytes, big_endian))
}

/// An element of a dataset: a number of any type, or the bytes of a record.
#[derive(Clone)]
enum Element {
    Number(f64),
    Record(Box<[u8]>),
}

impl H5Type for Element {
    fn hdf5_type() -> Datatype {
        f64::hdf5_type()
    }

    fn from_bytes(bytes: &[u8], datatype: &Datatype) -> Outcome<Self> {
        Ok(numeric(datatype).map_or_else(|| Self::Record(bytes.into()), |numeric| Self::Number(value(bytes, numeric))))
    }

    fn element_size(datatype: &Datatype) -> usize {
        dtype_element_size(datatype).unwrap_or(1)
    }
}

fn texts_of(attribute: &Attribute) -> Vec<String> {
    match numeric(&attribute.datatype) {
        Some(numeric) => {
            attribute.raw_data.chunks(numeric.0.size()).take(1).map(|bytes| value(bytes, numeric).to_string()).collect()
        }
        None => attribute.read_strings().unwrap_or_else(|_| vec![text_of(&attribute.raw_data)]),
    }
}

fn text_of(bytes: &[u8]) -> String {
    Encoding::Mixed.decode(bytes).trim_matches([' ', '\0']).into()
}

fn attributes(all: &[Attribute]) -> Vec<(String, Vec<String>)> {
    all.iter().map(|attribute| (attribute.name.clone(), texts_of(attribute))).collect()
}

/// One column: of a dataset whose samples run along one dimension, or a field of its records.
#[derive(Clone, Copy)]
struct Column {
    dataset: usize,
    along: usize,
    width: usize,
    index: usize,
    field: Option<(usize, (Numeric, bool))>,
}

struct Hdf5 {
    datasets: Vec<Dataset>,
    columns: Vec<Column>,
    file_length: u64,
}

struct Walk {
    tree: Tree,
    store: Hdf5,
    matlab: bool,
    /// The groups that were entered, since links may make a circle.
    seen: HashSet<u64>,
    /// What MATLAB's cells and arrays of structs refer to, by address.
    groups: HashMap<u64, Group>,
    datasets: HashMap<u64, Dataset>,
}

pub(super) fn open(file: &File, matlab: bool) -> Result<(Tree, Box<dyn Store + '_>)> {
    let mut filters = FilterRegistry::new();
    let damaged = || hdf5_reader::error::Error::InvalidData("an LZF chunk is damaged".into());
    filters.register(
        LZF_FILTER,
        Box::new(move |_, packed, _| super::lzf::unpack(packed, HDF5_CHUNK_BYTES).ok_or_else(damaged)),
    );
    let options = OpenOptions::default()
        .with_filter_registry(filters)
        .with_max_chunk_bytes(HDF5_CHUNK_BYTES)
        .with_max_read_bytes(HDF5_CHUNK_BYTES)
        .with_chunk_cache_bytes(16 * MIB);
    let root = guarded(|| {
        Hdf5File::from_storage_with_options(Arc::new(FileStorage::from_file(file.try_clone()?)?), options)?.root_group()
    })?;
    let store =
        Hdf5 { datasets: Vec::new(), columns: Vec::new(), file_length: file.metadata().map_err(unreadable)?.len() };
    let tree = Tree::new(if matlab { "." } else { "/" });
    let mut walk = Walk { tree, store, matlab, seen: HashSet::new(), groups: HashMap::new(), datasets: HashMap::new() };
    if let Ok((groups, datasets)) = guarded(|| root.group("#refs#")?.members()) {
        walk.groups = groups.into_iter().map(|group| (group.address(), group)).collect();
        walk.datasets = datasets.into_iter().map(|dataset| (dataset.address(), dataset)).collect();
    }
    without_panic(|| walk.group(&root, Vec::new(), 0)).ok_or_else(|| failed("they are damaged"))??;
    Ok((walk.tree, Box::new(walk.store)))
}

impl Walk {
    fn group(&mut self, group: &Group, path: Vec<String>, depth: usize) -> Result<()> {
        if depth > DEEPEST || !self.seen.insert(group.address()) {
            return Ok(());
        }
        let (own, (groups, datasets)) = (attributes(&guarded(|| group.attributes())?), guarded(|| group.members())?);
        let has = |key: &str| own.iter().any(|(name, _)| name == key);
        if has("MATLAB_sparse") {
            return self.tree.add(path, Content::Unreadable, Vec::new());
        }
        // Octave wraps each value in a group, beside the name of its type.
        if has("OCTAVE_NEW_FORMAT") {
            let held = text_of(&guarded(|| group.dataset("type")?.read_raw_bytes())?);
            return match (groups.first(), datasets.into_iter().find(|dataset| dataset.name() == "value")) {
                (Some(cells), _) if held == "cell" => guarded(|| cells.groups())?.iter().try_for_each(|cell| {
                    let number = cell.name().trim_start_matches('_').parse::<u32>().unwrap_or(0);
                    self.group(cell, element(&path, ['{', '}'], u64::from(number) + 1), depth + 1)
                }),
                (Some(fields), _) if held.ends_with("struct") => self.group(fields, path, depth + 1),
                (_, Some(value)) if held.ends_with("string") => self.characters(&value, path, true),
                (_, Some(value)) if numeric(value.dtype()).is_some() => self.dataset(value, path, depth),
                _ => self.tree.add(path, Content::Unreadable, Vec::new()),
            };
        }
        self.tree.add(path.clone(), Content::Group, own)?;
        for dataset in datasets {
            let path = child(&path, dataset.name());
            self.dataset(dataset, path, depth)?;
        }
        let mut inner = groups.iter().filter(|inner| !["#refs#", "#subsystem#"].contains(&inner.name()));
        inner.try_for_each(|inner| self.group(inner, child(&path, inner.name()), depth + 1))
    }

    /// A matrix of characters. HDF5 has its dimensions in the reverse order, so it is stored by columns.
    fn characters(&mut self, dataset: &Dataset, path: Vec<String>, utf8: bool) -> Result<()> {
        if guarded(|| dataset.num_elements())? > MIB as u64 {
            return Ok(());
        }
        let (bytes, rows) = (guarded(|| dataset.read_raw_bytes())?, dataset.shape().last().copied().unwrap_or(1));
        let size = numeric(dataset.dtype()).map_or(1, |(numeric, _)| numeric.size());
        let letter = |unit: &[u8]| char::from_u32(bits(unit, false) as u32).unwrap_or('\u{fffd}');
        let letters: Vec<char> =
            if utf8 { text_of(&bytes).chars().collect() } else { bytes.chunks(size).map(letter).collect() };
        self.tree.add(path, Content::Texts(rows_of(&letters, rows)), Vec::new())
    }

    fn dataset(&mut self, dataset: Dataset, path: Vec<String>, depth: usize) -> Result<()> {
        let own = attributes(&dataset.attributes());
        let attribute = |key: &str| own.iter().find(|(name, _)| name == key).map(|(_, values)| values.concat());
        let (count, class) = (guarded(|| dataset.num_elements())?, attribute("MATLAB_class"));
        let is_few = count <= ARRAYS as u64;
        let shape = shape_of(dataset.shape()).filter(|_| attribute("MATLAB_object_decode").is_none());
        let content = match (dataset.dtype().clone(), shape) {
            _ if count == 0 || attribute("MATLAB_empty").is_some() => Content::Texts(Vec::new()),
            _ if class.as_deref() == Some("char") => return self.characters(&dataset, path, false),
            (Datatype::Reference { .. }, _) if self.matlab && is_few && depth < DEEPEST => {
                let addresses = guarded(|| dataset.read_raw_bytes())?;
                for (number, address) in (1..).zip(addresses.chunks(8).map(|address| bits(address, false))) {
                    // A field of an array of structs has no class of its own.
                    let path = match path.split_last() {
                        Some((field, owners)) if class.is_none() => child(&element(owners, ['(', ')'], number), field),
                        _ => element(&path, ['{', '}'], number),
                    };
                    match (self.groups.remove(&address), self.datasets.remove(&address)) {
                        (Some(group), _) => self.group(&group, path, depth + 1)?,
                        (_, Some(dataset)) => self.dataset(dataset, path, depth + 1)?,
                        _ => self.tree.add(path, Content::Texts(Vec::new()), Vec::new())?,
                    }
                }
                return Ok(());
            }
            (Datatype::String { .. } | Datatype::VarLen { .. }, _) if is_few => {
                dataset.read_strings().map_or(Content::Unreadable, Content::Texts)
            }
            (Datatype::Compound { fields, size }, Some((length, 1, _))) if !self.matlab && size > 0 => {
                for field in &fields {
                    let (offset, at) = (field.byte_offset as usize, self.store.datasets.len());
                    let content = match (numeric(&field.datatype), &field.datatype) {
                        (Some(numeric), _) if length > 1 => {
                            self.columns(&dataset, at, (length, 1, true), Some((offset, numeric)))
                        }
                        (numeric, datatype) if is_few => {
                            let records = guarded(|| dataset.read_raw_bytes())?;
                            let text = |record: &[u8]| match (record.get(offset..)?, numeric, datatype) {
                                (bytes, Some(numeric), _) => Some(value(bytes, numeric).to_string()),
                                (bytes, _, Datatype::String { size: StringSize::Fixed(size), .. }) => {
                                    Some(text_of(bytes.get(..*size as usize)?))
                                }
                                (bytes, _, Datatype::String { .. } | Datatype::VarLen { .. }) => {
                                    let reference = bytes.get(..dataset.vlen_reference_size())?;
                                    Some(text_of(&dataset.resolve_vlen_reference_bytes(reference, 1).ok()?))
                                }
                                _ => None,
                            };
                            records
                                .chunks(size as usize)
                                .map(text)
                                .collect::<Option<_>>()
                                .map_or(Content::Unreadable, Content::Texts)
                        }
                        _ => Content::Unreadable,
                    };
                    self.tree.add(child(&path, &field.name), content, Vec::new())?;
                }
                self.store.datasets.push(dataset);
                Content::Group
            }
            (datatype, Some(shape)) => match numeric(&datatype) {
                Some(numeric) if count == 1 => {
                    Content::Texts(vec![value(&guarded(|| dataset.read_raw_bytes())?, numeric).to_string()])
                }
                Some(_) => {
                    let content = self.columns(&dataset, self.store.datasets.len(), shape, None);
                    self.store.datasets.push(dataset);
                    content
                }
                None => Content::Unreadable,
            },
            (_, None) => Content::Unreadable,
        };
        self.tree.add(path, content, own)
    }

    fn columns(
        &mut self,
        dataset: &Dataset,
        at: usize,
        (length, width, _): (u64, usize, bool),
        field: Option<(usize, (Numeric, bool))>,
    ) -> Content {
        let mut longest = (0..dataset.ndim()).filter(|&dimension| dataset.shape()[dimension] == length);
        let along = if self.matlab { longest.next_back() } else { longest.next() }.unwrap_or(0);
        self.store.columns.extend((0..width).map(|index| Column { dataset: at, along, width, index, field }));
        self.tree.numbers(length, width)
    }
}

impl Store for Hdf5 {
    fn read(&mut self, wanted: &[usize], most: u64, visit: Visit) -> Result<()> {
        let mut order: Vec<(usize, Column)> = wanted.iter().map(|&at| self.columns[at]).enumerate().collect();
        order.sort_by_key(|(_, column)| column.dataset);
        let by_dataset = || order.chunk_by(|(_, a), (_, b)| a.dataset == b.dataset);
        let size = |together: &[(usize, Column)]| {
            self.datasets[together[0].1.dataset].raw_byte_len().map_or(u64::MAX, |size| size as u64)
        };
        limits::check_unpacked(by_dataset().map(size).fold(0, u64::saturating_add), self.file_length)?;
        let mut samples = Vec::new();
        for together in by_dataset() {
            let Column { dataset, along, width, .. } = together[0].1;
            let dataset = &self.datasets[dataset];
            let length = dataset.shape()[along].min(most);
            // Whole chunks are read, so that none is unpacked twice.
            let chunk = dataset.chunks().and_then(|chunks| chunks.get(along).copied()).unwrap_or(1).max(1) as usize;
            let at_once =
                (4 * SLICE).div_ceil(width).next_multiple_of(chunk).min((HDF5_CHUNK_BYTES / 64 / width).max(1));
            for start in (0..length).step_by(at_once) {
                let mut slice = SliceInfo::all(dataset.ndim());
                slice.selections[along] =
                    SliceInfoElem::Slice { start, end: length.min(start + at_once as u64), step: 1 };
                let elements = guarded(|| dataset.read_slice::<Element>(&slice))?;
                for &(position, Column { index, field, .. }) in together {
                    let lane = elements.lanes(ndarray::Axis(along)).into_iter().nth(index);
                    samples.clear();
                    samples.extend(lane.iter().flatten().map(|element| match (element, field) {
                        (Element::Number(number), _) => *number,
                        (Element::Record(bytes), Some((offset, numeric))) => {
                            value(bytes.get(offset..).unwrap_or_default(), numeric)
                        }
                        (Element::Record(_), None) => f64::NAN,
                    }));
                    visit(position, &mut samples)?;
                }
            }
        }
        Ok(())
    }
}
