//! A tool-life law in Taylor's form.
//!
//! T = C·v^z·f^y·ap^x is v = C_V / (T^m·ap^x_v·f^y_v), with m = −1/z, y_v = y/z, x_v = x/z and
//! ln C_V = −ln C/z. Each is a ratio of two estimates, so its interval is Fieller's, which is
//! exact. It has no ends if z itself may be zero.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Estimate, Law};
use crate::units::{Quantity, find_quantity};

/// v = C_V / (T^m · ap^x_v · f^y_v), in the law's own units. With groups, C_V is that of the first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Taylor {
    #[serde(rename = "C_V")]
    pub(crate) constant: Estimate,
    pub(crate) m: Estimate,
    pub(crate) x_v: Option<Estimate>,
    pub(crate) y_v: Option<Estimate>,
}

impl Taylor {
    /// `None` unless life falls with speed and depends on nothing but speed, feed and depth.
    pub(crate) fn of(law: &Law) -> Option<Self> {
        let names: Vec<_> = law.factors.iter().map(|factor| factor.named()).collect();
        let place = |quantity| Some(find_quantity(quantity, &names).ok()??.0 + 1);
        let (speed, feed, depth) = (place(Quantity::CuttingSpeed)?, place(Quantity::Feed), place(Quantity::Depth));
        let coefficient = |at: usize| if at == 0 { law.constant.value.ln() } else { law.factors[at - 1].exponent };
        let z = coefficient(speed);
        if z >= 0.0
            || law.factors.iter().any(|factor| factor.linear)
            || 1 + feed.iter().chain(&depth).count() < names.len()
        {
            return None;
        }
        // `sign` times the coefficient `top`, or the number 1, over z.
        let ratio = |top: Option<usize>, sign: f64| {
            let a = sign * top.map_or(1.0, coefficient);
            let ends = law.covariance.as_ref().and_then(|covariance| {
                let t2 = law.t((1.0 + law.level) / 2.0).powi(2);
                let (aa, az) = top.map_or((0.0, 0.0), |top| (covariance[top][top], sign * covariance[top][speed]));
                // The ends r solve (a − r·z)² = t²·var(a − r·z).
                let (square, linear) = (z * z - t2 * covariance[speed][speed], a * z - t2 * az);
                let root = (linear * linear - square * (a * a - t2 * aa)).max(0.0).sqrt();
                (square > 0.0).then(|| ((linear - root) / square, (linear + root) / square))
            });
            Estimate { value: a / z, low: ends.map(|ends| ends.0), high: ends.map(|ends| ends.1) }
        };
        let log = ratio(Some(0), -1.0);
        let exp = |value: f64| Some(value.exp()).filter(|value| value.is_finite());
        Some(Self {
            constant: Estimate { value: exp(log.value)?, low: log.low.and_then(exp), high: log.high.and_then(exp) },
            m: ratio(None, -1.0),
            x_v: depth.map(|at| ratio(Some(at), 1.0)),
            y_v: feed.map(|at| ratio(Some(at), 1.0)),
        })
    }
}
