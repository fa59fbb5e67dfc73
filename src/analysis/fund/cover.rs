//! The two checks of Regulation (EU) 648/2012 (EMIR) on what the fund withstands.

use super::result::Fund;
use crate::domain::Money;

/// The resources that an article counts, against the losses that it asks them to cover.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cover {
    pub article: u32,
    pub available: Money,
    pub needed: Money,
}

impl Cover {
    pub fn holds(&self) -> bool {
        self.available >= self.needed
    }

    pub fn ratio(&self) -> f64 {
        self.available.to_f64() / self.needed.to_f64()
    }
}

impl Fund {
    /// Article 42: the fund covers the largest loss, or the second and third together if those are larger.
    ///
    /// CCP Austria, Public Information on Default Fund Calculation, section 1.1.
    pub fn cover_of_the_fund(&self) -> Cover {
        let [first, second, third] = self.largest_losses();
        Cover {
            article: 42,
            available: self.sizes.size,
            needed: first.max(second + third),
        }
    }

    /// Article 43: the fund and the dedicated resources cover the two largest losses.
    ///
    /// CCP Austria, Public Information on Default Fund Calculation, section 1.4.
    pub fn cover_of_all_resources(&self) -> Cover {
        let [first, second, _] = self.largest_losses();
        Cover {
            article: 43,
            available: self.sizes.size + self.dedicated(),
            needed: first + second,
        }
    }

    /// Both checks, in the order of their articles.
    pub fn covers(&self) -> [Cover; 2] {
        [self.cover_of_the_fund(), self.cover_of_all_resources()]
    }

    /// The three largest of the members' maximum losses; 0 where there are fewer members.
    fn largest_losses(&self) -> [Money; 3] {
        let ranked = self.ranked();
        std::array::from_fn(|rank| {
            ranked
                .get(rank)
                .map_or(Money::ZERO, |member| member.max_loss.amount)
        })
    }
}
