//! Numbers that are written with a label or a unit: `20.1 °C`, `T1:23.07`, or `20.1` beside a field `°C`.

use crate::input::header::is_unit;
use crate::input::text::dialect::Field;
use crate::input::text::encoding::Encoding;
use crate::input::text::number::Spelling;
use crate::units::{Unit, conversion};

/// A field's label, its number and its unit. Either of the two may be empty.
pub(super) fn undress(field: Field<'_>) -> [Field<'_>; 3] {
    let mark = field.iter().position(|byte| b":=".contains(byte)).filter(|_| field[0].is_ascii_alphabetic());
    let (label, rest) = mark.map_or((&[][..], field), |mark| (&field[..mark], field[mark + 1..].trim_ascii()));
    let in_number = |at: usize| {
        let digit_follows = || rest.get(at + 1).is_some_and(|next| next.is_ascii_digit() || b"+-".contains(next));
        rest[at].is_ascii_digit() || b"+-.,".contains(&rest[at]) || (b"eE".contains(&rest[at]) && digit_follows())
    };
    let (number, unit) = rest.split_at((0..rest.len()).take_while(|&at| in_number(at)).count());
    [label.trim_ascii(), number, unit.trim_ascii()]
}

pub(super) fn is_dressed(field: Field) -> bool {
    let [label, number, unit] = undress(field);
    // `1C` is a label, and `1.5V` and `1 C` are not.
    let bare_letter =
        unit.len() == 1 && label.is_empty() && field.len() == number.len() + 1 && number.iter().all(u8::is_ascii_digit);
    let is_known = || unit == b"F" || is_unit(&Encoding::Mixed.decode(unit));
    // After a label, or a number with a fraction, any short word is a unit.
    let is_word = unit.len() <= 8 && unit.iter().all(|byte| byte.is_ascii_alphabetic() || b"/%".contains(byte));
    Spelling::of(number).is_number()
        && !bare_letter
        && if unit.is_empty() {
            !label.is_empty()
        } else {
            (is_word && (!label.is_empty() || number.contains(&b'.'))) || is_known()
        }
}

/// The unit in a logger's field of units, which may say more first, as `T1 KTemp F` does.
pub(super) fn unit_in(field: &str) -> Option<&str> {
    let is_known = |text: &&str| Unit::parse(text).is_some() || (text.len() > 1 && is_unit(text));
    Some(field).filter(is_known).or(field.rsplit_once(' ').map(|(_, last)| last).filter(is_known))
}

/// How the numbers of one column are written.
#[derive(Debug, Clone)]
pub(super) struct Dress {
    pub(super) label: Vec<u8>,
    pub(super) unit: Vec<u8>,
    /// Whether the unit is the next field.
    pub(super) beside: bool,
}

impl Dress {
    /// A field's value in the column's first unit, from `number`, which reads a bare one. `next` is the field after it.
    pub(super) fn value(&self, field: Field, next: Field, number: impl Fn(Field) -> Option<f64>) -> Option<f64> {
        let (value, unit) = match number(field) {
            Some(value) => (value, if self.beside { next } else { &[] }),
            None => {
                let [label, digits, unit] = undress(field);
                // What stands for a missing value has no digits.
                let missing = digits.is_empty() && !unit.is_empty();
                let value = number(if missing { unit.split(|&byte| byte == b' ').next()? } else { digits });
                (value.filter(|_| label == self.label)?, unit)
            }
        };
        if unit == self.unit || unit.is_empty() || value.is_nan() {
            return Some(value);
        }
        let [own, first] = [unit, &self.unit].map(|unit| Encoding::Mixed.decode(unit));
        let (factor, shift) = conversion(unit_in(&own)?, unit_in(&first)?)?;
        Some(value * factor + shift)
    }
}
