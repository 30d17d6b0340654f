//! The values that a control can take.

/// How a control's travel maps to its values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// Equal travel adds equal amounts.
    Linear,
    /// Equal travel multiplies by equal factors.
    Logarithmic,
    /// Whole numbers only.
    Whole,
    /// 0 for off, 1 for on.
    Switch,
    /// An index into these names. Saved patches hold the names.
    Choice(&'static [&'static str]),
}

/// The limits and curve of a control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The lowest value.
    pub min: f32,
    /// The highest value.
    pub max: f32,
    /// What lies between them.
    pub curve: Curve,
}

impl Range {
    /// Off or on.
    pub const SWITCH: Self = Self { min: 0.0, max: 1.0, curve: Curve::Switch };
    /// 0 to 100.
    pub const PERCENT: Self = Self::linear(0.0, 100.0);

    /// A [`Curve::Linear`] range.
    pub const fn linear(min: f32, max: f32) -> Self {
        Self { min, max, curve: Curve::Linear }
    }

    /// A [`Curve::Logarithmic`] range; `min` must be above zero.
    pub const fn logarithmic(min: f32, max: f32) -> Self {
        Self { min, max, curve: Curve::Logarithmic }
    }

    /// A [`Curve::Whole`] range.
    pub const fn whole(min: i16, max: i16) -> Self {
        Self { min: min as f32, max: max as f32, curve: Curve::Whole }
    }

    /// A [`Curve::Choice`] among `names`.
    pub const fn choice(names: &'static [&'static str]) -> Self {
        Self { min: 0.0, max: (names.len() - 1) as f32, curve: Curve::Choice(names) }
    }

    /// Whether only whole numbers are allowed.
    pub const fn is_stepped(&self) -> bool {
        !matches!(self.curve, Curve::Linear | Curve::Logarithmic)
    }

    /// The allowed value nearest to `value`. NaN gives the lowest.
    #[inline]
    pub fn limit(&self, value: f32) -> f32 {
        let value = value.max(self.min).min(self.max);
        if self.is_stepped() { nearest_step(value) } else { value }
    }

    /// The value at `travel`, 0 to 1.
    pub fn value_at(&self, travel: f32) -> f32 {
        let (min, max, travel) = (f64::from(self.min), f64::from(self.max), f64::from(travel));
        self.limit(match self.curve {
            Curve::Logarithmic => min * (max / min).powf(travel),
            _ => min + (max - min) * travel,
        } as f32)
    }

    /// `value` after a turn by `travel`, -1 to 1, which stops at the ends. No turn leaves it exactly as it is.
    pub fn turned(&self, value: f32, travel: f32) -> f32 {
        if travel == 0.0 { value } else { self.value_at(self.travel_of(value) + travel) }
    }

    /// The travel, 0 to 1, that gives `value`.
    pub fn travel_of(&self, value: f32) -> f32 {
        let (min, max) = (f64::from(self.min), f64::from(self.max));
        let value = f64::from(self.limit(value));
        (match self.curve {
            Curve::Logarithmic => (value / min).ln() / (max / min).ln(),
            _ => (value - min) / (max - min),
        }) as f32
    }
}

/// Rounding is a call to the maths library. Inlined, it would be made for continuous values too, and thrown away.
#[inline(never)]
fn nearest_step(value: f32) -> f32 {
    value.round()
}
