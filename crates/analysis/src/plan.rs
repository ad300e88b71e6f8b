//! From a sample and settings to what an estimator is given.
//!
//! 1. Misplaced epicentres and exact repeats go, then the events that lack a value that is needed, and then any lone
//!    far event that would stretch a window.
//! 2. The analysis [chooses](crate::Choices) what its settings leave open, and perhaps a least magnitude.
//! 3. The artefacts that would mislead it are left out or spread.
//!
//! The command, Python, the report and [`Analysis::run`] all go this way.

use std::borrow::Cow;

use seismetry_catalogue::Field;
use seismetry_numeric::significant;
use seismetry_quality::{Artefact, Aspect, Cleaning};

use crate::choices::{Choice, Cut};
use crate::{Analysis, Checked, Choices, Error, Findings, Sample, Warning, Work, errors};

/// An analysis with its settings chosen and its events cleaned, ready to run.
#[derive(Debug)]
pub struct Plan<'s, 'a, A> {
    analysis: A,
    sample: Cow<'s, Sample<'a>>,
    chosen: Vec<Choice>,
    cleaning: Option<Vec<Cleaning>>,
    artefacts: Vec<Artefact>,
}

impl<'s, 'a, A: Analysis> Plan<'s, 'a, A> {
    /// Plans `analysis` for `sample`.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or no event suits the analysis.
    pub fn new(analysis: &A, sample: &'s Sample<'a>) -> Result<Self, Error> {
        analysis.validate()?;
        let mut sample = Cow::Borrowed(sample);
        let cleans = A::CLEANS && !sample.context().no_clean;
        if cleans && let Some(tidied) = sample.tidied()? {
            sample = Cow::Owned(tidied);
        }
        if let Some(narrowed) = sample.requiring(&analysis.required_fields())? {
            sample = Cow::Owned(narrowed);
        }
        let aspects = analysis.relies_on();
        let strays = (cleans && aspects.contains(&Aspect::Epicentres)).then(|| sample.strays()).flatten();
        let strays = Vec::from_iter(strays.filter(|strays| analysis.is_better_without(strays)));
        if let Some(compact) = sample.without(&strays, false)? {
            sample = Cow::Owned(compact);
        }

        let (mut analysis, mut choices) = (analysis.clone(), Choices::new(&sample));
        analysis.choose(&mut choices)?;
        let (cut, chosen) = choices.finish();
        let artefacts = match cut {
            Cut::None => sample.artefacts(&aspects),
            Cut::StatisticsFrom(mag) => {
                let mut artefacts = sample.artefacts(&aspects);
                let is_of_completeness = |found: &Artefact| found.flaw.is_of_completeness();
                artefacts.retain(|found| !is_of_completeness(found));
                artefacts.extend(
                    sample
                        .with_min_mag(mag)?
                        .artefacts(&[Aspect::Magnitudes])
                        .into_iter()
                        .filter(is_of_completeness),
                );
                artefacts
            }
            Cut::From(mag) => {
                sample = Cow::Owned(sample.with_min_mag(mag)?);
                sample.artefacts(&aspects)
            }
            Cut::AtRandom(events) => {
                sample = Cow::Owned(sample.thinned(events));
                sample.artefacts(&aspects)
            }
        };

        let unwanted = artefacts.iter().filter(|artefact| cleans && analysis.is_better_without(artefact));
        let unwanted = Vec::from_iter(unwanted.cloned());
        let needs_depths = analysis.required_fields().contains(&Field::Depth);
        if let Some(fixed) = unwanted.iter().find(|artefact| needs_depths && artefact.spoils_all_depths()) {
            return Err(Error::unsuitable(fixed.message.clone()));
        }
        if let Some(cleaned) = sample.without(&unwanted, A::NEEDS_WINDOW)? {
            sample = Cow::Owned(cleaned);
        }
        let cleaning = cleans.then(|| sample.cleaning().to_vec());
        Ok(Self { analysis, sample, chosen, cleaning, artefacts })
    }

    /// The events that the estimator will get.
    pub fn sample(&self) -> &Sample<'a> {
        &self.sample
    }

    /// How long it will take, unless that is never much more than reading the events.
    pub fn work(&self) -> Option<Work> {
        self.analysis.work(&self.sample)
    }

    /// Runs the estimator.
    ///
    /// # Errors
    ///
    /// The events do not suit the method.
    pub fn run(self) -> Result<Checked<A::Findings>, Error> {
        let Self { analysis, sample, chosen, cleaning, artefacts } = self;
        let findings = analysis.estimate(&sample)?;
        let with_depths = analysis.relies_on().contains(&Aspect::Depths);
        let blur = findings.scale_km().and_then(|scale_km| {
            let of_rounding = artefacts.iter().filter_map(|found| Some(found.flaw.rounding_km()? / 2.0));
            let errors_km = of_rounding.chain(errors::usual_km(sample.catalogue(), with_depths));
            let error_km = errors_km.reduce(f64::max).filter(|&km| scale_km < km)?;
            let [scale, error] = [scale_km, error_km].map(|km| significant(km, 2));
            Some(format!(
                "the scale of {scale} km is below the errors of location, which are about {error} km"
            ))
        });
        let notes = Vec::from_iter(blur.map(|message| Warning::new("below_location_errors", message)));
        Ok(Checked {
            events_used: sample.catalogue().len(),
            findings,
            chosen,
            cleaning,
            flaws: artefacts,
            notes,
        })
    }
}
