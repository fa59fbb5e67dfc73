//! The screens that the digits lead to.

use strum::VariantArray;

use crate::report::page::Link;

/// One of the workstation's screens, in the order of their digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, VariantArray)]
pub(super) enum Screen {
    Overview,
    Accounts,
    Pamp,
    Coh,
    Power,
    Derivatives,
    Fund,
    Validation,
    Data,
}

impl Screen {
    pub const ALL: &[Self] = Self::VARIANTS;

    pub fn name(self) -> &'static str {
        match self {
            Self::Overview => "Overview",
            Self::Accounts => "Accounts",
            Self::Pamp => "PAMP",
            Self::Coh => "COH",
            Self::Power => "Power",
            Self::Derivatives => "Derivatives",
            Self::Fund => "Fund",
            Self::Validation => "Validation",
            Self::Data => "Data",
        }
    }

    /// Its name in a narrow terminal.
    pub fn short_name(self) -> &'static str {
        match self {
            Self::Derivatives => "Deriv.",
            Self::Validation => "Valid.",
            _ => self.name(),
        }
    }

    pub fn first_page(self) -> Link {
        match self {
            Self::Overview => Link::Overview,
            Self::Accounts => Link::Accounts,
            Self::Pamp => Link::Pamp,
            Self::Coh => Link::Coh,
            Self::Power => Link::Power,
            Self::Derivatives => Link::Derivatives,
            Self::Fund => Link::Fund,
            Self::Validation => Link::Validation,
            Self::Data => Link::Data,
        }
    }

    /// The digit that leads to it.
    pub fn number(self) -> usize {
        self as usize + 1
    }

    pub fn of_digit(digit: char) -> Option<Self> {
        let number = digit.to_digit(10)? as usize;
        Self::ALL
            .iter()
            .copied()
            .find(|screen| screen.number() == number)
    }

    /// The next screen, and after the last one the first.
    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }

    /// The screen before, and before the first one the last.
    pub fn previous(self) -> Self {
        Self::ALL[(self as usize + Self::ALL.len() - 1) % Self::ALL.len()]
    }
}
