//! `aam check`.

use monadic_aam::Limit;

use crate::args::{CheckArgs, CheckFormat};
use crate::diagnostic::note;
use crate::project::Project;
use crate::{Outcome, Status, interrupt, limits, output, render};

pub fn check(args: CheckArgs) -> Outcome {
    let project = Project::at(&args.paths, &args.language, &args.external);
    super::note_futile(args.analysis.choice());
    let (checked, sources) = crate::check::check(&project, &args);
    checked.notes.iter().for_each(|text| note(text));
    render::troubles(&checked).iter().for_each(|diagnostic| diagnostic.show());

    let path = args.output.as_deref();
    output::spare(path, sources.iter().map(String::as_str))?;
    match args.format {
        CheckFormat::Text => output::write_styled(path, |out| render::diagnostics(out, &checked)),
        CheckFormat::Json => output::write(path, |out| render::checked_json(out, &checked)),
        CheckFormat::Sarif => output::write(path, |out| render::sarif(out, &checked)),
    }?;

    if interrupt::is_requested() {
        return Err(limits::trouble(Limit::Interrupted));
    }
    let fails = checked.errors.iter().any(|error| error.certain || args.strict);
    let status = if fails { Status::Failed } else { Status::Done };
    Ok(checked.troubles.iter().map(|trouble| trouble.status).fold(status, Status::max))
}
