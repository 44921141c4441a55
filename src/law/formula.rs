//! A published law, typed as it is printed: `M = 0.306 * D^1.11 * f^0.40`.

use super::{Factor, Law, LawKind, Response};
use crate::input::parse_number;
use crate::units::split_header;
use crate::{Error, Result};

impl Law {
    /// A law with no margins, from text such as `M [N·m] = 0.306 * D^1.11 * f^0.40 * v[ft/min]^-0.05`.
    pub fn from_formula(formula: &str) -> Result<Self> {
        let wrong = |cause: String| {
            Error::new(cause, "Write a law like \"M = 0.306 * D^1.11 * f^0.40\"; a unit goes in square brackets.")
        };
        let formula = formula.replace('−', "-").replace("**", "^");
        let (left, right) = formula.split_once('=').ok_or_else(|| wrong("the law has no `=`".into()))?;
        let mut depth = 0_i32;
        let mut terms = right.split(|letter| {
            depth += i32::from(letter == '[') - i32::from(letter == ']');
            depth == 0 && "*·×⋅".contains(letter)
        });
        let number = |text: &str| {
            let text = text.trim().trim_matches(['(', ')', '{', '}']);
            parse_number(text).ok_or_else(|| wrong(format!("`{text}` in the law is not a number")))
        };
        let constant = number(terms.next().unwrap_or_default())?;
        let mut factors = Vec::new();
        for term in terms {
            let (header, exponent) = term.rsplit_once('^').unwrap_or((term, "1"));
            let (name, unit) = split_header(header);
            if name.is_empty() || name.contains(['^', '/', '+', '(']) || parse_number(&name).is_some() {
                return Err(wrong(format!("`{}` in the law is not a factor with an exponent", term.trim())));
            }
            factors.push(Factor { name, unit, exponent: number(exponent)?, ..Factor::default() });
        }
        let (name, unit) = split_header(left);
        let kind = LawKind::of((&name, unit.as_deref()));
        let law = Self { kind, ..Self::stated(Response { name, unit, negative: false }, constant, factors) };
        law.fault().map_or(Ok(law), |fault| Err(wrong(format!("the law cannot be used: {fault}"))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn reads_units_signs_and_either_product_sign() {
        let law = Law::from_formula("M [N·m] = 0,306 · D^1.11 * v [ft/min]^(−0.05) * f").unwrap();
        let factors: Vec<_> = law.factors.iter().map(|factor| (factor.named(), factor.exponent)).collect();
        assert_eq!(factors, [(("D", None), 1.11), (("v", Some("ft/min")), -0.05), (("f", None), 1.0)]);
        assert_eq!((law.constant(), law.response.unit.as_deref()), (0.306, Some("N·m")));
        for wrong in ["M = 2 / D^2", "M = 2 * D^1 f^2", "M = -2 * D", "M = 2 * D * D", "M = 2", "M = 2 * 3^2"] {
            assert!(Law::from_formula(wrong).is_err(), "{wrong}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn any_text_gives_a_sound_law_or_an_error(text in "[Mf=*^·\\[\\]() 0-9.,e-]{0,24}") {
            prop_assert!(Law::from_formula(&text).map_or(true, |law| Law::from_json(&law.to_json()).is_ok()));
        }
    }
}
