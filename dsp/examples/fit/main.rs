//! Fits the hardware model's constants, and scores both models: `cargo xtask fit TABLE [--recordings FOLDER]`.
//!
//! docs/hardware-scores.md describes the data and the scores.

mod constants;
mod log_mel;
mod note;
mod recording;
mod solver;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use mordant_dsp::Calibration;

use crate::constants::{Constants, Data};
use crate::note::{Instrument, POTS};
use crate::recording::{Knobs, Recording};
use crate::solver::{Parameter, Term, minimise};
use crate::table::{ACCENT_TOLERANCE_DB, Errors, Table};

const FOLDS: usize = 5;
const TABLE_ITERATIONS: usize = 4;
const JOINT_ITERATIONS: usize = 12;
/// The recordings on which the sound page reports the log-mel distance.
const NAMED_NOTES: [u32; 8] = [1, 6, 12, 16, 18, 19, 22, 26];

/// Fits the hardware model's constants, and scores both models.
#[derive(Parser)]
#[command(bin_name = "cargo xtask fit")]
struct Options {
    /// The levels of recorded notes, as CSV. docs/hardware-scores.md lists the columns
    table: PathBuf,
    /// The `wav` folder of github.com/a1k0n/303. Without it the constants that only spectra show are left as they are
    #[arg(long, value_name = "FOLDER")]
    recordings: Option<PathBuf>,
    /// Score the built-in constants, and fit nothing but the recordings' knobs
    #[arg(long)]
    score_only: bool,
    /// Leave out the cross-validation, which takes most of the time
    #[arg(long)]
    no_cross_validation: bool,
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<()> {
    let table = Table::read(&options.table)?;
    let recordings = match &options.recordings {
        Some(folder) => Recording::read_folder(folder)?,
        None => Vec::new(),
    };
    print_scores("open303", &Instrument::Open303, &table, &recordings);
    let built_in = Instrument::Hardware(Calibration::FITTED);
    let knobs = print_scores("hardware, as built in", &built_in, &table, &recordings);
    if options.score_only {
        return Ok(());
    }

    let fitted =
        if recordings.is_empty() { fit_table(&table) } else { fit_both(&table, &recordings, &knobs) };
    print_scores("hardware, fitted now", &Instrument::Hardware(fitted), &table, &recordings);
    println!("\nFor dsp/src/hardware/calibration.rs:\n{}", constants::as_rust(fitted));
    if !options.no_cross_validation {
        println!("hardware, on settings left out of the fit ({FOLDS} folds)\n{}", cross_validate(&table)?);
    }
    Ok(())
}

/// Prints the scores of `instrument`, and returns the knobs that bring it nearest to each recording.
fn print_scores(title: &str, instrument: &Instrument, table: &Table, recordings: &[Recording]) -> Vec<Knobs> {
    println!("\n{title}\n{}", table.errors(instrument).without_gain());
    let mut all_knobs = Vec::new();
    let mut named = Vec::new();
    let mut all = Vec::new();
    for recording in recordings {
        let knobs = recording.find_knobs(instrument);
        let distance = recording.distance_db(instrument, &knobs);
        println!("  note {:>2}: log-mel distance {distance:.2} dB at {knobs}", recording.number);
        if NAMED_NOTES.contains(&recording.number) {
            named.push(distance);
        }
        all.push(distance);
        all_knobs.push(knobs);
    }
    for (which, distances) in [("named", named), ("in all", all)] {
        if !distances.is_empty() {
            let mean = distances.iter().sum::<f64>() / distances.len() as f64;
            println!("  mean log-mel distance {mean:.2} dB on {} notes {which}", distances.len());
        }
    }
    all_knobs
}

/// Fits the constants that levels show. It starts from round numbers, so it owes nothing to an earlier fit of them.
fn fit_table(table: &Table) -> Calibration {
    let constants = Constants::shown_by(Data::Levels);
    let mut values = constants.first_guesses();
    // Far from the answer the steep cost of accents would make the steps tiny, so plain least squares come first.
    for accent_tolerance_db in [f64::INFINITY, ACCENT_TOLERANCE_DB] {
        let term = Term {
            parameters: (0..constants.len()).collect(),
            residuals: Box::new(|values| {
                table.residuals(&Instrument::Hardware(constants.calibration(values)), accent_tolerance_db)
            }),
        };
        let parameters: Vec<Parameter> = values.into_iter().map(Parameter::unbounded).collect();
        values = minimise(&parameters, &[term], TABLE_ITERATIONS);
    }
    constants.calibration(&values)
}

/// Fits every constant and the pots of every recording together, starting from the built-in constants and `knobs`.
fn fit_both(table: &Table, recordings: &[Recording], knobs: &[Knobs]) -> Calibration {
    let constants = &Constants::shown_by(Data::Spectra);
    let instrument = |values: &[f64]| Instrument::Hardware(constants.calibration(values));
    let mut parameters: Vec<Parameter> = constants.built_in().into_iter().map(Parameter::unbounded).collect();
    let mut terms = vec![Term {
        parameters: (0..constants.len()).collect(),
        residuals: Box::new(|values| table.residuals(&instrument(values), ACCENT_TOLERANCE_DB)),
    }];
    for (recording, knobs) in recordings.iter().zip(knobs) {
        let first_pot = parameters.len();
        parameters.extend(knobs.positions.map(Parameter::position));
        terms.push(Term {
            parameters: (0..constants.len()).chain(first_pot..first_pot + POTS).collect(),
            residuals: Box::new(move |values| {
                recording.residuals(&instrument(values), &knobs.moved_to(&values[first_pot..]))
            }),
        });
    }
    constants.calibration(&minimise(&parameters, &terms, JOINT_ITERATIONS))
}

/// The errors of each fold of settings, under the constants and the overall gain that the other folds give.
fn cross_validate(table: &Table) -> Result<Errors> {
    let mut errors = Errors::default();
    for fold in 0..FOLDS {
        let (fitted_to, left_out) = table.split(fold, FOLDS)?;
        let instrument = Instrument::Hardware(fit_table(&fitted_to));
        let gain_db = fitted_to.errors(&instrument).gain_db();
        errors.append(left_out.errors(&instrument).lowered_by(gain_db));
    }
    Ok(errors)
}
