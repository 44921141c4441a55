//! From a text log's layout to what each of its columns is.

use super::dress::{Dress, undress, unit_in};
use super::layout::Layout;
use super::lvm::Tags;
use super::preamble::LVM;
use super::stamps::StampColumns;
use crate::Result;
use crate::input::header::{Heading, require_names, tell_apart};
use crate::input::text::clock::{NANOSECONDS, Stamp};
use crate::input::text::dialect::Field;
use crate::input::text::encoding::Encoding;
use crate::input::text::number::{Spelling, plain};
use crate::input::time::axis::TimeColumn;
use crate::input::time::column::{FieldType, Sampled};
use crate::input::time::roles::Roles;
use crate::input::warning::LogWarning;
use crate::input::{Decimal, ReadOptions};
use crate::units::{Dimension, Unit};

pub(super) struct Columns {
    pub(super) sampled: Vec<Sampled>,
    /// For each column, how its numbers are written if they are not bare.
    pub(super) dresses: Vec<Option<Dress>>,
    pub(super) stamps: StampColumns,
    /// The header of an .lvm file's first segment.
    pub(super) tags: Option<Tags>,
    pub(super) roles: Roles,
    /// What is in doubt about a column, which matters if it is read.
    pub(super) doubts: Vec<Option<LogWarning>>,
}

impl Layout<'_> {
    fn held(&self, at: usize) -> FieldType {
        self.types.get(at).copied().unwrap_or(FieldType::Empty)
    }

    fn fields(&self, at: usize) -> impl Iterator<Item = Field<'_>> {
        self.opening
            .iter()
            .chain(&self.later)
            .filter_map(move |row| row.get(at).copied())
            .filter(|field| !field.is_empty())
    }

    fn text(&self, field: Field) -> String {
        if self.encoding.wide().is_some() { Encoding::Mixed } else { self.encoding }.decode(field).into_owned()
    }

    fn dress(&self, at: usize) -> Option<Dress> {
        match self.held(at) {
            FieldType::Dressed => {
                let field = self.fields(at).find(|field| FieldType::of(field) == FieldType::Dressed)?;
                let [label, _, unit] = undress(field).map(<[u8]>::to_vec);
                Some(Dress { label, unit, beside: false })
            }
            FieldType::Number if self.held(at + 1) == FieldType::Text => {
                // A column of states such as `N` or `F` has its own name.
                let name = self.names.get(at + 1).map(|name| name.to_lowercase()).unwrap_or_default();
                let of_units = name.is_empty()
                    || ["unit", "einheit", "unid", "单位", "単位"].iter().any(|word| name.contains(word));
                let all_units = || self.fields(at + 1).all(|field| unit_in(&self.text(field)).is_some());
                let unit = self.fields(at + 1).next().filter(|_| of_units && all_units())?;
                Some(Dress { label: Vec::new(), unit: unit.into(), beside: true })
            }
            _ => None,
        }
    }

    /// The name that each row gives a column's number: in its field, or in the one before, as in `Temp: 20.5`.
    fn label(&self, at: usize, dress: Option<&Dress>) -> Option<String> {
        let word =
            |back: usize| self.fields(at.checked_sub(back).filter(|&at| self.held(at) == FieldType::Text)?).next();
        let before = || match word(1)? {
            b":" | b"=" => word(2),
            label => label.strip_suffix(b":").or(label.strip_suffix(b"=")),
        };
        let label = dress.map(|dress| &dress.label[..]).filter(|label| !label.is_empty()).or_else(before)?;
        Some(self.text(label))
    }

    /// A column of labels that take turns in the first rows.
    fn taking_turns(&self, column: &Sampled, at: usize) -> Option<LogWarning> {
        let labels: Vec<Field> = self.opening.iter().filter_map(|row| row.get(at).copied()).collect();
        let period =
            (2..labels.len().saturating_sub(1)).find(|&period| labels[period..] == labels[..labels.len() - period])?;
        let distinct = labels[..period].iter().enumerate().all(|(at, label)| !labels[..at].contains(label));
        distinct.then(|| LogWarning::TakingTurns {
            column: column.heading.name.clone(),
            labels: labels[..period].iter().map(|label| self.text(label)).collect(),
        })
    }

    /// A column of text in which numbers with fractions change, so that it may hold a measurement.
    fn hiding_numbers(&self, column: &Sampled, at: usize) -> Option<LogWarning> {
        let has_fraction =
            |field: Field| field.windows(3).any(|it| matches!(it, [b'0'..=b'9', b'.' | b',', b'0'..=b'9']));
        let first = self.fields(at).next()?;
        (self.fields(at).all(has_fraction) && self.fields(at).any(|field| field != first)).then(|| {
            LogWarning::NumbersInText {
                column: column.heading.name.clone(),
                first: self.text(first).chars().take(40).collect(),
            }
        })
    }

    fn sample(&self, at: usize, heading: Heading, named: bool, dress: Option<&Dress>) -> Sampled {
        let decimal = self.decimal.unwrap_or(Decimal::Point);
        let bare = |field: Field| plain(field, decimal.byte()).or_else(|| Spelling::of(field).with(decimal));
        let value = |row: &Vec<Field>| match (self.held(at), dress) {
            (FieldType::Clock, _) => Some(Stamp::parse(row.get(at)?)?.nanoseconds / NANOSECONDS),
            (_, Some(dress)) => dress.value(row.get(at)?, row.get(at + 1).unwrap_or(&&[][..]), bare),
            _ => bare(row.get(at)?),
        };
        let [opening, later] =
            [&self.opening, &self.later].map(|rows| rows.iter().filter_map(value).collect::<Vec<f64>>());
        let holds = match self.held(at) {
            FieldType::Dressed => FieldType::Number,
            // A channel may stop before the rows that voted.
            FieldType::Empty if named && opening.len() > 1 => FieldType::Number,
            held => held,
        };
        Sampled { heading, named, holds, opening, later }
    }
}

impl Columns {
    pub(super) fn of(layout: &Layout, options: &ReadOptions) -> Result<Self> {
        let Layout { types, names, preamble, .. } = layout;
        // A separator at the end of each row makes no column.
        let width = types.len().max(names.len());
        let width = if options.names.len() >= layout.required() { options.names.len().min(width) } else { width };
        require_names(&options.names, width)?;
        let tags = (preamble.format == LVM).then(|| Tags::of(&preamble.lines, types[0].is_value()));
        let dresses: Vec<Option<Dress>> = (0..width).map(|at| layout.dress(at)).collect();
        let sample = |(at, dress): (usize, &Option<Dress>)| {
            let name =
                names.get(at).filter(|name| !name.is_empty()).cloned().or_else(|| layout.label(at, dress.as_ref()));
            let given = options.names.get(at).filter(|name| !name.is_empty());
            let in_cells = dress.as_ref().filter(|dress| !dress.unit.is_empty()).map(|dress| layout.text(&dress.unit));
            let header = name.as_deref().unwrap_or_default();
            // A channel may be named by its unit alone, as `DegF` is.
            let measure = |unit: Unit| matches!(unit.dimension, Dimension::Temperature | Dimension::Force);
            let in_name = Some(header).filter(|header| header.len() > 2 && Unit::parse(header).is_some_and(measure));
            let below = layout.units.get(at).map(String::as_str).filter(|unit| !unit.is_empty());
            let unit = in_cells.as_deref().map(|cell| unit_in(cell).unwrap_or(cell)).or(below).or(in_name);
            let (heading, doubt) = match &tags {
                Some(tags) => Heading::labelled(at, header, tags.unit(at)),
                None => {
                    let heading = Heading::new(at, header, unit);
                    let doubt = heading.disagreement();
                    (heading, doubt)
                }
            };
            let column =
                layout.sample(at, heading.renamed(at, given), name.is_some() || given.is_some(), dress.as_ref());
            (column, doubt.filter(|_| given.is_none()))
        };
        let (mut sampled, doubts): (Vec<Sampled>, _) = dresses.iter().enumerate().map(sample).unzip();
        let texts = (0..width).filter(|&at| layout.held(at) == FieldType::Text);
        let turns = texts
            .filter_map(|at| layout.taking_turns(&sampled[at], at).or_else(|| layout.hiding_numbers(&sampled[at], at)))
            .next();

        let first_row = layout.opening.first().map_or(&[][..], Vec::as_slice);
        let is_given = |column: &Sampled| {
            options.time.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(&column.heading.name))
        };
        let by_number = sampled.iter().any(|column| column.holds == FieldType::Number && is_given(column));
        let stamps = if by_number { StampColumns::default() } else { StampColumns::take(&mut sampled, first_row) };
        let mut stated = preamble.time.clone();
        if let Some(tags) = &tags {
            // The rate is each channel's own.
            stated.seconds = Some(tags.seconds(tags.leader(&[])).unwrap_or(1.0));
            stated.rate = None;
        }
        let mut roles = Roles::assign(&sampled, &stated, options)?;
        if tags.is_none() {
            name_from_settings(layout, &sampled, &mut roles);
        }
        tell_apart(&mut roles.offers);
        roles.warnings.extend(turns);
        if let Some(TimeColumn { at, seconds: None }) = roles.time.filter(|_| !stamps.has_date())
            && let Some(field) = first_row.get(at)
            && Stamp::parse(field)
                .is_some_and(|stamp| stamp.minutes_first && !field.iter().any(|byte| b".,".contains(byte)))
        {
            roles.warnings.push(LogWarning::MinutesFirst { stamp: layout.text(field) });
        }
        Ok(Self { sampled, dresses, stamps, tags, roles, doubts })
    }
}

/// Gives the channels the names and units that the header does not, and lines above it do.
fn name_from_settings(layout: &Layout, sampled: &[Sampled], roles: &mut Roles) {
    let Roles { offers, positions, .. } = roles;
    let unnamed = positions.iter().all(|&at| !sampled[at].named);
    if let Some(names) = layout.preamble.names(positions).filter(|_| unnamed) {
        for ((offer, &at), name) in offers.iter_mut().zip(&*positions).zip(names) {
            *offer = Heading::new(at, &name, offer.unit.as_deref());
        }
    }
    if let Some(units) = layout.preamble.units(positions).filter(|_| offers.iter().all(|offer| offer.unit.is_none())) {
        for ((offer, &at), unit) in offers.iter_mut().zip(&*positions).zip(units) {
            offer.unit = Heading::new(at, "", Some(&unit)).unit;
        }
    }
}
