//! Looks for the slip of the pen that would explain a suspect mass loss.

use super::outliers::Outlier;
use crate::analysis::specimens::WornBody;
use crate::finding::{Finding, finding};
use crate::origin::Origin;
use crate::results::Response;
use crate::study::{Entry, Field};
use crate::units::{magnitude, significant};
use crate::wording::{Arg, phrase};

/// Every number that differs from `text` in one digit, or by two neighbouring digits exchanged.
pub fn neighbours(text: &str, transposed_only: bool) -> Vec<f64> {
    let places: Vec<usize> = text.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
    let changed = |change: &dyn Fn(&mut Vec<u8>)| {
        let mut bytes = text.as_bytes().to_vec();
        change(&mut bytes);
        String::from_utf8(bytes).ok().filter(|other| other != text)?.parse().ok()
    };
    let exchanged = places.windows(2).filter_map(|pair| changed(&|bytes| bytes.swap(pair[0], pair[1])));
    let replaced =
        places.iter().flat_map(|&at| (b'0'..=b'9').filter_map(move |digit| changed(&|bytes| bytes[at] = digit)));
    exchanged.chain(replaced.filter(|_| !transposed_only)).collect()
}

/// A number with all the digits that it was printed with.
pub fn printed(value: f64, step: f64) -> String {
    format!("{value:.*}", (-magnitude(step)).clamp(0, 15) as usize)
}

/// A way to mend one reading.
struct Mend<'a> {
    entry: &'a Entry,
    value: f64,
    loss: f64,
    /// How much nearer it brings the reading to those of the other specimens.
    nearer: f64,
}

/// The finding for a suspect that was weighed, with its likely cause where one is seen.
pub fn explain(body: &WornBody, all: &[WornBody], response: &Response, outlier: &Outlier) -> Option<Finding> {
    let result = &body.result;
    let (loss, before, after) =
        (result.mass_loss_mg?, body.record.get(Field::MassBefore)?, body.record.get(Field::MassAfter)?);
    result.mass_before_g.zip(result.mass_after_g)?;
    // The response is the loss times a factor. Where the loss is zero, a replicate tells that factor.
    let per_mg =
        |other: &WornBody| Some(response.of(&other.result)? / other.result.mass_loss_mg.filter(|&loss| loss != 0.0)?);
    let is_replicate =
        |other: &&WornBody| other.result.body == result.body && other.result.setup.material == result.setup.material;
    let like = || {
        all.iter()
            .filter(is_replicate)
            .filter(|other| other.result.setup == result.setup)
            .chain(all.iter().filter(is_replicate))
    };
    let expected = outlier.expected / per_mg(body).or_else(|| like().find_map(per_mg))?;
    let (id, shown) = (&result.id, significant(expected, 3));
    if loss == 0.0 {
        return Some(
            finding!(
                SuspectValue,
                "suspect_copy",
                id = id,
                expected = shown,
                mass = before.shown(),
                place = &after.origin
            )
            .at(&before.origin),
        );
    }
    let mut masses: Vec<f64> = all.iter().filter(is_replicate).filter_map(|other| other.result.mass_before_g).collect();
    masses.sort_by(f64::total_cmp);
    let usual = *masses.get(masses.len() / 2)?;
    let mut mends = Vec::new();
    for (field, sign) in [(Field::MassBefore, 1.0), (Field::MassAfter, -1.0)] {
        let readings = body.record.all(field).count() as f64;
        for (entry, read) in body.record.all(field).filter_map(|entry| Some((entry, entry.number()?))) {
            mends.extend(
                neighbours(&printed(read, entry.step), false).into_iter().chain([read * 10.0, read / 10.0]).map(
                    |value| Mend {
                        entry,
                        value,
                        loss: loss + sign * (value - read) * 1000.0 / readings,
                        nearer: (read - usual).abs() - (value - usual).abs(),
                    },
                ),
            );
        }
    }
    let miss = |mend: &Mend| significant((mend.loss - expected).abs(), 6);
    mends.retain(|mend| miss(mend) <= 3.0 * outlier.scatter * expected.abs());
    mends.sort_by(|a, b| miss(a).total_cmp(&miss(b)).then(b.nearer.total_cmp(&a.nearer)));
    // In a form the two masses stand far apart, and either may be the wrong one.
    let also = |other: &Entry| match (Origin { column: after.origin.column, ..before.origin.clone() }) == after.origin {
        true => Arg::from(""),
        false => phrase!("findings.other_mass", place = &other.origin).into(),
    };
    let Some(best) = mends.first() else {
        return Some(
            finding!(SuspectValue, "suspect_loss", id = id, loss = loss, expected = shown, also = also(after))
                .at(&before.origin),
        );
    };
    let other = if best.entry.slot == before.slot { after } else { before };
    let finding = finding!(
        SuspectValue,
        "suspect_digit",
        id = id,
        loss = loss,
        expected = shown,
        name = best.entry.slot.field.phrase(),
        read = best.entry.shown(),
        value = best.value,
        mended = significant(best.loss, 4),
        also = also(other),
    );
    Some(finding.at(&best.entry.origin))
}
