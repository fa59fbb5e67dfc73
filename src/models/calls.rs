//! What follows from a requirement and its collateral: a call, a warning, or a surplus to release.

use rust_decimal::Decimal;

use crate::{
    domain::*,
    params::{RbmParams, ThresholdRule},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Call {
    pub status: Status,
    /// Requirement − collateral.
    pub shortfall: Money,
    /// A shortfall up to this is only a deficit.
    pub threshold: Money,
    pub amount: Money,
    pub releasable: Money,
}

impl Call {
    pub fn decide(
        model: Model,
        run: RunName,
        params: &RbmParams,
        requirement: Money,
        collateral: Money,
    ) -> Self {
        let shortfall = requirement - collateral;
        let threshold = if model == Model::Rbm && run != RunName::Final {
            threshold(params, requirement)
        } else {
            Decimal::ZERO
        };
        let status = match shortfall.exact() {
            short if short <= Decimal::ZERO => Status::Surplus,
            short if short <= threshold => Status::Deficit,
            _ if model == Model::Power && run == RunName::Im01 => Status::PreliminaryCall,
            _ => Status::Call,
        };
        let surplus = (collateral - requirement).max(Money::ZERO);
        let released = match (model, run) {
            (Model::Rbm, RunName::Im01) => surplus.exact() > decimal(params.early_release_above),
            (Model::Power, RunName::Im01) => false,
            _ => true,
        };
        Self {
            status,
            shortfall,
            threshold: Money::round(threshold),
            amount: if matches!(status, Status::Call | Status::PreliminaryCall) {
                shortfall
            } else {
                Money::ZERO
            },
            releasable: if released { surplus } else { Money::ZERO },
        }
    }

    /// When a call has to be met, where the method says.
    pub fn due(&self, model: Model, moment: Moment, calendar: &Calendar) -> Option<Due> {
        let next = calendar.next_business_day(moment.day);
        match (self.status, model, moment.run) {
            (Status::Call, Model::Rbm, RunName::Final) => Some(Due::By("10:00", next)),
            (Status::Call, Model::Rbm, _) => Some(Due::WithinTwoHours),
            (Status::Call, Model::Power, _) => Some(Due::By("09:30", next)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Due {
    /// A time of day, and the day.
    By(&'static str, Day),
    WithinTwoHours,
}

impl Due {
    /// For a narrow column.
    pub fn brief(self) -> String {
        match self {
            Self::By(time, day) => format!("{} {time}", day.date().format("%a")),
            Self::WithinTwoHours => "in 2 h".into(),
        }
    }
}

impl std::fmt::Display for Due {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::By(time, day) => write!(f, "by {time} on {day}"),
            Self::WithinTwoHours => f.write_str("within two hours"),
        }
    }
}

fn threshold(params: &RbmParams, requirement: Money) -> Decimal {
    let (amount, share) = (
        decimal(params.threshold_amount),
        decimal(params.threshold_share) * requirement.exact(),
    );
    match params.threshold_rule {
        ThresholdRule::Lower => amount.min(share),
        ThresholdRule::Higher => amount.max(share),
        ThresholdRule::Amount => amount,
        ThresholdRule::Share => share,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::tests::with;

    fn decide(
        settings: &[&str],
        model: Model,
        run: RunName,
        requirement: f64,
        collateral: f64,
    ) -> (Status, f64, f64) {
        let params = with(settings).typed().unwrap().rbm;
        let call = Call::decide(
            model,
            run,
            &params,
            Money::from_f64(requirement),
            Money::from_f64(collateral),
        );
        (call.status, call.amount.to_f64(), call.releasable.to_f64())
    }

    #[test]
    fn the_threshold_holds_intraday_and_to_the_cent() {
        use {Model::*, RunName::*, Status::*};
        assert_eq!(decide(&[], Rbm, Im02, 1e6, 950_000.0), (Deficit, 0.0, 0.0));
        assert_eq!(
            decide(&[], Rbm, Im02, 1e6, 949_999.99),
            (Call, 50_000.01, 0.0)
        );
        assert_eq!(decide(&[], Rbm, Im02, 1e5, 89_000.0), (Call, 11_000.0, 0.0));
        assert_eq!(
            decide(&["rbm.threshold_rule=higher"], Rbm, Im02, 1e6, 900_000.0),
            (Deficit, 0.0, 0.0)
        );
        assert_eq!(decide(&[], Rbm, Final, 1e6, 999_999.99), (Call, 0.01, 0.0));
        assert_eq!(decide(&[], Coh, Im01, 1e6, 999_999.99), (Call, 0.01, 0.0));
    }

    #[test]
    fn only_a_large_surplus_is_released_after_the_first_run() {
        use {Model::*, RunName::*, Status::*};
        assert_eq!(decide(&[], Rbm, Im01, 1e6, 2e6), (Surplus, 0.0, 0.0));
        assert_eq!(
            decide(&[], Rbm, Im01, 1e6, 2_000_001.0),
            (Surplus, 0.0, 1_000_001.0)
        );
        assert_eq!(
            decide(&[], Rbm, Im02, 1e6, 1_000_005.0),
            (Surplus, 0.0, 5.0)
        );
    }
}
