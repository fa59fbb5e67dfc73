//! Loading the tables of the cash and derivatives markets that have a row for each day or trade.

use super::{
    Actions, Fx, Pledge, Prices, Product, Scenario, Trades,
    actions::{self, ActionContext},
    collateral, fx_rates,
    ids::{KnownAccounts, KnownInstruments},
    prices,
    read::Reader,
    scenarios,
    schema::{
        ActionsTable, CollateralTable, FxTable, PositionsTable, PricesTable, SnapshotTable,
        StressTable, TableSchema, TradesTable,
    },
    trades,
};
use crate::domain::Calendar;

pub(super) struct Securities {
    pub prices: Prices,
    pub fx: Fx,
    pub trades: Trades,
    pub actions: Actions,
    pub collateral: Vec<Vec<Pledge>>,
    pub scenarios: Vec<Scenario>,
}

impl Securities {
    /// The tables that [`Self::load`] reads.
    pub const TABLES: [&TableSchema; 7] = [
        PricesTable::SCHEMA,
        FxTable::SCHEMA,
        TradesTable::SCHEMA,
        PositionsTable::SCHEMA,
        ActionsTable::SCHEMA,
        CollateralTable::SCHEMA,
        StressTable::SCHEMA,
    ];

    pub fn load(
        reader: &mut Reader<'_>,
        accounts: KnownAccounts<'_>,
        instruments: KnownInstruments<'_>,
        products: &[Product],
        calendar: &Calendar,
    ) -> Self {
        let (mut prices, (fx, trades)) = reader.side_by_side(
            &[PricesTable::SCHEMA],
            |reader| prices::load(reader, instruments, calendar),
            |reader| {
                (
                    fx_rates::load(reader, reader.base),
                    trades::load(reader, accounts, instruments),
                )
            },
        );
        let context = ActionContext {
            instruments,
            products,
            trades: &trades,
        };
        Self {
            actions: actions::load(reader, context, &mut prices),
            collateral: collateral::load(reader, accounts, instruments, &fx),
            scenarios: scenarios::load(reader, instruments, &fx),
            prices,
            fx,
            trades,
        }
    }
}
