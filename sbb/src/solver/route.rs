//! Picks the strategy for a problem.

use crate::error::Error;
use crate::problem::Problem;
use crate::search::settings::{Method, Settings};
use crate::search::{Layout, Strategy};
use crate::strategies::boxes::Boxes;
use crate::strategies::faces::Faces;
use crate::strategies::simplicial::Simplicial;

/// `saved` is the layout of a checkpoint that is to be resumed. `Method::Auto` goes on with the
/// strategy that wrote it, whatever it would choose today. A strategy of another layout makes the
/// caller refuse the file.
pub(super) fn strategy<'a>(
    problem: &'a Problem,
    settings: &'a Settings,
    saved: Option<&Layout>,
) -> Result<Box<dyn Strategy + 'a>, Error> {
    let boxes = || Box::new(Boxes::new(problem, settings, None));
    Ok(match (settings.method, saved.map(|layout| layout.name.as_str())) {
        (Method::Simplicial(test), _) => Box::new(Simplicial::new(problem, settings, test)?),
        (Method::Boxes(tools), _) => Box::new(Boxes::new(problem, settings, Some(tools))),
        (Method::Auto, Some("box/1")) => boxes(),
        (Method::Auto, _) => match Faces::new(problem, settings) {
            Some(faces) => Box::new(faces),
            None => boxes(),
        },
    })
}
