//! The closed sets of words that files, flags and results use.

use super::words;

words!(
    /// Whose positions an account holds.
    Category { House = "house", Client = "client" });
words!(
    /// A member's role in the cash market, which sets its fixed contribution to the default fund.
    Role { Direct = "direct", General = "general", Both = "direct+general" });
words!(
    /// The kind of an instrument.
    Kind {
    Equity = "equity", Bond = "bond", Certificate = "certificate", Warrant = "warrant",
    Future = "future", Option = "option", Index = "index",
});
words!(
    /// What a row of a stress scenario shocks.
    Factor { Price = "price", Fx = "fx", Yield = "yield", Vol = "vol" }
);
words!(
    /// The day-ahead auctions of 10:15 and 12:00.
    Auction { Classic = "classic", Coupling = "coupling" }
);
words!(
    /// What an option lets its holder do.
    Right { Call = "call", Put = "put" });
words!(
    /// When an option can be exercised.
    Style { European = "european", American = "american" });
words!(
    /// Which of COH's tables of volatility shifts applies to an option.
    VolClass { Medium = "medium", Low = "low" });
words!(
    /// The class of a derivatives product, whose median VaR stands in for a short history.
    ProductClass { Index = "index", Equity = "equity", Fx = "fx", Rate = "rate", Grain = "grain", Gas = "gas" });
words!(
    /// The side of a trade or an order.
    Side { Buy = "buy", Sell = "sell" });
words!(
    /// One of the day's three margin runs.
    RunName { Im01 = "im01", Im02 = "im02", Final = "final" }
);
words!(
    /// How an account's collateral stands to its requirement, in order of urgency.
    Status {
        Call = "call", PreliminaryCall = "preliminary_call", Incomplete = "incomplete",
        Deficit = "deficit", Surplus = "surplus",
    }
);

impl Kind {
    /// The kinds that have a PAMP risk factor.
    pub const CASH: [Self; 4] = [Self::Equity, Self::Bond, Self::Certificate, Self::Warrant];

    pub fn is_cash(self) -> bool {
        Self::CASH.contains(&self)
    }

    pub fn is_derivative(self) -> bool {
        matches!(self, Self::Future | Self::Option)
    }
}
