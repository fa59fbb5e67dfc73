//! The names of the margin models. `models::list` ties each to its method.

use super::words;

words!(
    /// The model that margins an account.
    Model { Rbm = "rbm", Coh = "coh", Power = "power", Derivatives = "derivatives" }
);

words!(
    /// The market that an account clears in. Models of one segment can margin the same accounts.
    Segment { Cash = "cash", Derivatives = "derivatives", Electricity = "electricity" }
);

impl Model {
    pub fn segment(self) -> Segment {
        match self {
            Self::Rbm | Self::Coh => Segment::Cash,
            Self::Derivatives => Segment::Derivatives,
            Self::Power => Segment::Electricity,
        }
    }

    /// Whether its accounts' business is in the `trades` table, rather than in `power_trades`.
    pub fn holds_instruments(self) -> bool {
        match self.segment() {
            Segment::Cash | Segment::Derivatives => true,
            Segment::Electricity => false,
        }
    }
}
