//! The names of the margin models. `models::list` ties each to its method.

use super::{Word, words};

words!(
    /// The model that margins an account.
    Model { Rbm = "rbm", Coh = "coh", Power = "power", Derivatives = "derivatives", Es = "es" }
);

words!(
    /// The market that an account clears in. Models of one segment can margin the same accounts.
    Segment { Cash = "cash", Derivatives = "derivatives", Electricity = "electricity" }
);

impl Model {
    pub fn segment(self) -> Segment {
        match self {
            Self::Rbm | Self::Coh | Self::Es => Segment::Cash,
            Self::Derivatives => Segment::Derivatives,
            Self::Power => Segment::Electricity,
        }
    }

    /// The models that can margin a cash account.
    pub fn of_cash_accounts() -> impl Iterator<Item = Self> {
        Self::ALL
            .iter()
            .copied()
            .filter(|model| model.segment() == Segment::Cash)
    }

    /// Whether its accounts' business is in the `trades` table, rather than in `power_trades`.
    pub fn holds_instruments(self) -> bool {
        match self.segment() {
            Segment::Cash | Segment::Derivatives => true,
            Segment::Electricity => false,
        }
    }
}
