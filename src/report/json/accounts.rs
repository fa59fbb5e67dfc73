//! `run` and `explain`.

use serde_json::{Value, json};

use super::{amount, list, merge};
use crate::{
    domain::*,
    engine::{AccountResult, Margin, Run},
    models::{
        coh::{self, Grid, ROWS, derivatives::GREEKS},
        rbm,
    },
    params::Group,
    snapshot::Asset,
};

pub(crate) fn run(run: &Run) -> Value {
    let member = |id: MemberId| {
        let partial = run
            .of_member(id)
            .any(|account| account.requirement.is_none());
        json!({ "member": *run.snapshot()[id].id, "requirement": run.member_total(id), "partial": partial })
    };
    json!({
        "run": run.market().moment.run,
        "partial": run.is_partial(),
        "total_requirement": run.total(),
        "members": list(run.snapshot().member_ids().map(member)),
        "accounts": list(run.accounts.iter().map(|result| account(run, result))),
    })
}

fn account(run: &Run, result: &AccountResult) -> Value {
    let (snapshot, account) = (run.snapshot(), &run.snapshot()[result.id]);
    json!({
        "account": *account.id,
        "member": *snapshot[account.member].id,
        "model": account.model,
        "category": account.category,
        "requirement": result.requirement,
        "collateral": result.collateral_value(),
        "status": result.status(),
        "call": result.called(),
        "releasable": result.call.map(|call| call.releasable),
        "due": run.due(result.id).map(|due| due.to_string()),
        "reason": result.margin.as_ref().err(),
        "detail": result.margin.as_ref().ok().map(|margin| detail(result, margin)),
    })
}

fn detail(result: &AccountResult, margin: &Margin) -> Value {
    match margin {
        Margin::Rbm(margin) => {
            json!({ "risk_based_margin": Money::round(margin.risk_based), "credit_factor": float(margin.credit.value) })
        }
        Margin::Derivatives(margin) => super::derivatives::detail(margin),
        Margin::Power(margin) => super::power::detail(margin),
        Margin::Coh(margin) => json!({
            "initial_margin": amount(margin.initial_margin()),
            "variation_margin": amount(margin.portfolio.variation_margin),
            "net_liquidation": result.collateral_value().map(|held| amount(held.to_f64() + margin.portfolio.variation_margin)),
            "equity": amount(margin.haircut(Group::Equity)),
            "fixed_income": amount(margin.haircut(Group::FixedIncome)),
            "currency": amount(margin.haircut(Group::Currency)),
            "hcu": amount(margin.hcu()),
            "hcd": amount(margin.hcd()),
            "crash": amount(margin.crash()),
            "equal_spread": amount(margin.equal_spread),
            "liquidity": amount(margin.liquidity),
            "portfolio_margin_limit": amount(margin.portfolio_margin_limit()),
            "large_position": amount(margin.large_position()),
        }),
    }
}

/// `previous` is the account's COH margin on the clearing day before.
pub(crate) fn explain(run: &Run, id: AccountId, previous: Option<&coh::account::Margin>) -> Value {
    let result = run.account(id);
    let terms = match &result.margin {
        Ok(Margin::Rbm(margin)) => json!({ "positions": positions(run, margin) }),
        Ok(Margin::Coh(margin)) => {
            json!({ "groups": list(margin.groups.iter().map(|one| group(run, margin, one, previous))) })
        }
        Ok(Margin::Power(margin)) => super::power::explain(run, id, margin),
        Ok(Margin::Derivatives(margin)) => super::derivatives::explain(margin),
        Err(_) => json!({}),
    };
    let holdings = result.collateral.iter().flat_map(|collateral| &collateral.holdings).map(|holding| {
        let asset = match holding.pledge.asset {
            Asset::Cash(currency) => currency.to_string(),
            Asset::Security(id) => run.snapshot()[id].id.to_string(),
        };
        json!({ "asset": asset, "amount": holding.pledge.amount, "haircut": holding.haircut, "value": Money::round(holding.value) })
    });
    merge(
        merge(account(run, result), terms),
        json!({ "run": run.market().moment.run, "collateral_holdings": list(holdings) }),
    )
}

fn positions(run: &Run, margin: &rbm::Margin) -> Value {
    list(margin.book.positions.iter().filter_map(|position| {
        let factor = run.risk_factors.get(position.instrument)?;
        let (line, in_base) = (rbm::Line::new(position, factor.exact), |own| {
            Money::round(own / decimal(position.rate))
        });
        Some(json!({
            "instrument": *run.snapshot()[position.instrument].id,
            "quantity": position.quantity,
            "price": position.price,
            "currency": position.currency.code(),
            "fx_rate": position.rate,
            "initial_value": in_base(position.initial_value),
            "liquidation_value": in_base(position.value),
            "additional_margin": in_base(line.additional_margin),
            "risk_factor": factor.value,
            "margin": in_base(line.margin),
        }))
    }))
}

fn grid(grid: &Grid) -> Value {
    json!(grid.map(|row| row.map(amount)))
}

fn group(
    run: &Run,
    margin: &coh::account::Margin,
    group: &coh::account::GroupMargin,
    previous: Option<&coh::account::Margin>,
) -> Value {
    let before = previous
        .map(coh::account::Margin::haircuts)
        .unwrap_or_default();
    let underlyings = margin.lines().filter(|line| line.group.group == group.group).map(|line| {
        let range = &line.exposure.range;
        json!({
            "underlying": *line.underlying().id(run.snapshot()),
            "quantity": line.exposure.holding.units,
            "volatility": range.sigma * margin.universe.params.yearly(),
            "volatility_type": range.volatility_type,
            "move_up": range.move_up,
            "move_down": range.move_down,
            "beta": line.loading.map(|loading| loading.beta),
            "residual": line.loading.map(|loading| loading.residual),
            "worst_case": amount(line.exposure.worst_case()),
            "haircut": amount(line.haircut()),
            "previous_haircut": before.get(&line.underlying()).copied().map(amount),
            "crash": amount(line.exposure.crash()),
            "greeks": margin.greeks(&line).map(|greeks| GREEKS.iter().zip(greeks).map(|((name, _), greek)| (*name, greek)).collect::<Value>()),
            "chosen_cell": line.chosen_cell(group.worst_cell),
            "prices": (0..ROWS).map(|row| range.row_price(row)).collect::<Vec<_>>(),
            "grid": grid(&line.exposure.grid()),
        })
    });
    json!({
        "group": group.group,
        "haircut": amount(group.haircut),
        "eigenvalues": margin.fits[group.group as usize].eigenvalues,
        "worst_cell": group.worst_cell,
        "grid": grid(&group.grid),
        "underlyings": list(underlyings),
    })
}
