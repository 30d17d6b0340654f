//! What is fitted next, and when the fit is over.
//!
//! If a clean sound comes near, the line is fitted to that first: with the accents wrong, a distortion that is not
//! there may come nearest.

use super::Fit;
use super::switches::Check;
use crate::Error;

/// The fit ends at this distance, which is all that the oscillator's phase leaves of an exact fit. After a search
/// that found nothing nearer, it ends at the second.
const EXACT_DISTANCE: f32 = 0.04;
const NEAR_DISTANCE: f32 = 0.08;
/// A clean sound that is further than this would bend the line to make up for a distortion.
const LIKELY_CLEAN_DISTANCE: f32 = 0.25;
/// The most searches among the sounds of every kind.
const MOST_SEARCHES: usize = 6;
/// The most times in a row that the line is corrected.
const MOST_CORRECTIONS: usize = 3;
/// The share of the budget that searches and corrections may take. The rest is for a last look at close steps.
const SEARCH_SHARE: f32 = 0.92;
/// Until this share of the budget is spent, correcting the line leaves enough for a search.
const EARLY_SHARE: f32 = 0.2;
/// Until this share is spent, a clean sound is also searched for on up to this many passages beside the lead.
const AMPLE_SHARE: f32 = 0.04;
const MOST_OTHER_PASSAGES: usize = 4;

/// Fits the line and the sound until they are near enough, or the budget would not last for another turn.
pub fn run(fit: &mut Fit, check: Check) -> Result<(), Error> {
    fit.choose_clean_sound(check)?;
    fit.calibrate();
    fit.fit_knobs(check)?;
    try_other_passages(fit, check)?;
    if fit.distance() < LIKELY_CLEAN_DISTANCE {
        fit.correct_line(check)?;
        let share = if fit.distance() < EXACT_DISTANCE { SEARCH_SHARE } else { EARLY_SHARE };
        settle_line(fit, share, check)?;
    }

    let mut near_enough = EXACT_DISTANCE;
    let mut search_share = 0.0;
    for search in 0..MOST_SEARCHES {
        let spent_before = fit.share_spent();
        let is_affordable = search == 0 || spent_before + search_share + fit.correction_share < SEARCH_SHARE;
        if !is_affordable || fit.distance() < near_enough {
            break;
        }
        let has_found_nearer = fit.choose_any_sound(search, check)?;
        search_share = fit.share_spent() - spent_before;
        if has_found_nearer || !fit.has_corrected_line() {
            fit.correct_line(check)?;
        }
        settle_line(fit, SEARCH_SHARE, check)?;
        near_enough = if has_found_nearer { EXACT_DISTANCE } else { NEAR_DISTANCE };
    }
    fit.reconsider_steps(check)
}

/// Where the knobs move, the lead alone may not show the model. A long recording leaves time to ask other passages.
fn try_other_passages(fit: &mut Fit, check: Check) -> Result<(), Error> {
    let lead = fit.lead();
    for index in (0..fit.passages.len()).filter(|index| *index != lead).take(MOST_OTHER_PASSAGES) {
        if fit.share_spent() > AMPLE_SHARE {
            break;
        }
        let sound = fit.clean_sound_of(index, check)?;
        fit.adopt_if_nearer(sound, check)?;
    }
    Ok(())
}

/// Corrects the line until it stays as it is, or that would take the budget past `share`.
fn settle_line(fit: &mut Fit, share: f32, check: Check) -> Result<(), Error> {
    for _ in 0..MOST_CORRECTIONS {
        if fit.is_settled || fit.share_spent() + fit.correction_share > share {
            break;
        }
        fit.correct_line(check)?;
    }
    Ok(())
}
