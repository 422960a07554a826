//! Contact stress, safety factor and pitting life of a gear case.

use super::case::{Inputs, both, part};
use crate::analysis::workings::{Derived, Workings};
use crate::base::maths::finite;
use crate::base::units::{Megapascals, Millimetres, Newtons};
use crate::formulas::g99::Elastic;
use crate::formulas::gears::{self, Gear, LifeCurve};
use crate::model::results::GearLife;
use crate::model::study::{Field, Value};

const HOURS_IN_A_YEAR: f64 = 8760.0;

/// The factors that raise the load, which this form of the equation does not allow below 1.
pub const LOAD_FACTORS: [Field; 5] =
    [Field::OverloadFactor, Field::DynamicFactor, Field::SizeFactor, Field::DistributionFactor, Field::SurfaceFactor];

/// Computes the contact stress, and the values on the way to it.
fn stress(inputs: &mut Inputs<'_>, life: &mut GearLife) -> Option<f64> {
    let record = inputs.record;
    let mesh = inputs.mesh();

    // The tangential load is given, or follows from the torque or the power.
    let by_load =
        record.has(Field::TangentialLoad) && !record.has_any(|field| matches!(field, Field::Power | Field::Torque));
    let load = match inputs.torque() {
        _ if by_load => inputs.take(Field::TangentialLoad),
        Some(torque) => mesh.map(|mesh| 2000.0 * torque / mesh.diameter(Gear::First).0),
        None => inputs
            .power()
            .zip(inputs.speed())
            .zip(mesh)
            .map(|((power, speed), mesh)| power.0 / mesh.pitch_line_velocity(speed)),
    };

    let face_width = inputs.need(Field::FaceWidth);
    let bodies = both(Gear::BOTH.map(|gear| {
        let modulus = inputs.need_of(Field::Modulus, gear);
        let poisson = inputs.need_of(Field::Poisson, gear);
        Some(Elastic { modulus: Megapascals(modulus? * 1000.0), poisson: poisson? })
    }));

    // A dynamic factor that is not given follows from the quality number, if that is.
    let factors = LOAD_FACTORS.map(|field| match field {
        Field::DynamicFactor if record.has(Field::Quality) && !record.has(field) => {
            Some(gears::dynamic_factor(inputs.take(Field::Quality)?, mesh?.pitch_line_velocity(inputs.speed()?)))
        }
        _ => inputs.or(field, 1.0),
    });

    let [_, dynamic_factor, ..] = factors;
    life.tangential_load_n = load;
    life.dynamic_factor = dynamic_factor;
    life.geometry_factor = mesh.and_then(|mesh| finite(mesh.geometry_factor()));
    life.elastic_coefficient_sqrt_mpa = bodies.map(gears::elastic_coefficient);
    let product = factors.into_iter().product::<Option<f64>>();
    finite(mesh?.contact_stress(Newtons(load?), Millimetres(face_width?), bodies?, product?).0)
}

/// `None` without a contact stress. With one, it has as much as the other inputs allow.
pub fn life(inputs: &mut Inputs<'_>, curve: LifeCurve, workings: &mut Workings) -> Option<GearLife> {
    let record = inputs.record;
    let mut life = GearLife::default();
    let computed = stress(inputs, &mut life);
    if computed.is_none() && record.has(Field::ContactStress) {
        // A stress that is given outright needs none of the inputs that would compute it.
        inputs.missing = Vec::new();
        inputs.assumed = Vec::new();
        inputs.used = vec![Field::ContactStress.into()];
        life = GearLife::default();
    }

    let stress = inputs.derived(computed, "σH = ZE √(Wt Ko Kv Ks KH ZR / (d₁ b ZI))");
    life.contact_stress_mpa =
        workings.note("contact_stress_mpa", stress.or(Derived::stated(record, Field::ContactStress)));
    let stress = life.contact_stress_mpa?;
    if record.has_any(|field| matches!(field, Field::Power | Field::Torque)) {
        // Beside a stress that is given, the power enters neither the safety factor nor the life.
        let used_before = inputs.used.len();
        life.power_kw = inputs.power().map(|power| power.0 / 1000.0);
        inputs.used.truncate(used_before);
    }
    strength(inputs, stress, curve, &mut life, workings);
    Some(life)
}

/// Adds the safety factor, the life and the margin at the design life, and stops at the first that lacks an input.
fn strength(
    inputs: &mut Inputs<'_>,
    stress: f64,
    curve: LifeCurve,
    life: &mut GearLife,
    workings: &mut Workings,
) -> Option<()> {
    let record = inputs.record;
    let derating = inputs.or(Field::TemperatureFactor, 1.0).zip(inputs.or(Field::ReliabilityFactor, 1.0));

    let safety = both(Gear::BOTH.map(|gear| {
        let allowable = inputs.need_of(Field::AllowableStress, gear);
        let ratio = inputs.or(record.slot_for(Field::HardnessFactor, part(gear)), 1.0);
        finite(allowable? * ratio? / (derating?.0 * derating?.1 * stress))
    }))?;
    let least = inputs.derived(Some(safety[0].min(safety[1])), "S = σHP ZW / (Yθ YZ σH)");
    life.safety_factor = workings.note("safety_factor", least);

    // The life is that of the gear which fails first.
    let required = inputs.or(Field::RequiredSafety, 1.0)?;
    // Without the tooth numbers, both gears are taken to turn at the first one's speed.
    let slower = [1.0, inputs.ratio().unwrap_or(1.0)];
    let cycles = safety.map(|safety| gears::cycles_at(required / safety, curve));
    let weaker = usize::from(cycles[1] * slower[1] < cycles[0]);
    life.governing_gear = Some(weaker as u8 + 1);
    let to_failure = inputs.derived(finite(cycles[weaker]), "N from ZN = SH / S on the stress-cycle curve");
    life.life_cycles = workings.note("life_cycles", to_failure);

    let per_hour = 60.0 * inputs.speed()?.0;
    let hours = inputs.derived(finite(cycles[weaker] * slower[weaker] / per_hour), "N / (60 n)");
    life.life_hours = workings.note("life_hours", hours);
    let hours_a_year = inputs.or(Field::HoursPerYear, HOURS_IN_A_YEAR)?;
    life.life_years = life.life_hours.map(|hours| hours / hours_a_year);

    // At the design life, each gear has seen its own number of cycles.
    let design_hours = match record.get(Field::DesignLife)?.value {
        Value::Number(hours) => hours,
        Value::Scaled(years, _) => years * hours_a_year,
        _ => return None,
    };
    let at_design =
        [0, 1].map(|gear| safety[gear] * gears::cycle_factor(design_hours * per_hour / slower[gear], curve));
    let at_design = finite(at_design[0].min(at_design[1]))?;
    life.safety_factor_at_design_life = Some(at_design);
    life.meets_design_life = Some(at_design >= required);
    // The stress goes with the square root of the power.
    life.max_power_kw = life.power_kw.and_then(|power| finite(power * (at_design / required).powi(2)));
    Some(())
}
