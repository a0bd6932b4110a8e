//! From what each program has found to what the project has. Programs share files, and a finding in
//! a shared file is reported once.

use std::cmp::Reverse;
use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::finding::{Checked, CheckedFile, DowngradeReason, Error, Examined, Procedure};
use crate::location::{Location, normalized};
use crate::project::Project;

/// A place, by the index of its file.
type Place = (usize, [u32; 4]);

struct Merger<'a> {
    project: &'a Project<'a>,
    all: Checked,
    /// The index in `all.files` of each name that a program has used.
    names: HashMap<String, usize>,
    troubles: HashMap<(String, Option<Place>), usize>,
    procedures: IndexMap<(Place, Option<&'static str>), Procedure>,
    /// For each file, how many programs it is a part of.
    owners: HashMap<usize, usize>,
    /// For each place and rule, what each program says.
    errors: IndexMap<(Place, &'static str), Vec<Vec<Error>>>,
}

/// Each of the programs comes with the index of its main file.
pub fn merge(project: &Project, programs: Vec<(usize, Examined)>) -> Checked {
    let files = project.inputs.iter().map(|input| CheckedFile {
        name: input.name.clone(),
        path: input.path.clone(),
        ..CheckedFile::default()
    });
    let all = Checked { files: files.collect(), ..Checked::default() };
    let (names, troubles, procedures, owners, errors) = Default::default();
    let mut merger = Merger { project, all, names, troubles, procedures, owners, errors };
    programs.into_iter().for_each(|(main, program)| merger.add(main, program));
    merger.finish()
}

impl Merger<'_> {
    fn file(&mut self, name: &str) -> usize {
        if let Some(&index) = self.names.get(name) {
            return index;
        }
        let (files, path) = (&mut self.all.files, normalized(name.as_ref()));
        let known =
            self.project.index_of(name).or_else(|| files.iter().position(|it| it.path == path));
        let index = known.unwrap_or_else(|| {
            files.push(CheckedFile { name: path.display().to_string(), path, ..<_>::default() });
            files.len() - 1
        });
        self.names.insert(name.to_owned(), index);
        index
    }

    /// Programs may reach one file by several paths. This gives the location the name that the
    /// report uses for its file.
    fn place(&mut self, location: &mut Location) -> Place {
        let file = self.file(&location.file);
        location.file.clone_from(&self.all.files[file].name);
        (file, location.key().1)
    }

    fn add(&mut self, main: usize, program: Examined) {
        self.all.notes.extend(program.notes);
        for (name, is_own) in &program.files {
            let index = self.file(name);
            *self.owners.entry(index).or_default() += usize::from(*is_own);
            let file = &mut self.all.files[index];
            file.is_checked = true;
            if index == main || file.analyses.is_empty() {
                file.analyses.clone_from(&program.analyses);
            }
        }
        for mut trouble in program.troubles {
            let place =
                trouble.diagnostic.labels.first_mut().map(|it| self.place(&mut it.location));
            let key = (trouble.diagnostic.message.clone(), place);
            let index = *self.troubles.entry(key).or_insert_with(|| {
                self.all.troubles.push(trouble);
                self.all.troubles.len() - 1
            });
            // A trouble with no place, such as a limit, makes every file of the program incomplete.
            let parts = program.files.iter().filter(|(_, is_own)| *is_own && place.is_none());
            let parts: Vec<usize> = parts.map(|(name, _)| self.file(name)).collect();
            for file in parts.into_iter().chain([main]).chain(place.map(|(file, _)| file)) {
                self.all.files[file].trouble.get_or_insert(index);
            }
        }
        for mut procedure in program.procedures {
            let key = (self.place(&mut procedure.location), procedure.name);
            let (is_reached, is_checked) = (procedure.is_reached, procedure.is_checked);
            let known = self.procedures.entry(key).or_insert(procedure);
            known.is_reached |= is_reached;
            known.is_checked |= is_checked;
        }
        let mut ways = IndexMap::<_, Vec<Error>>::new();
        for mut error in program.errors {
            let place = self.place(&mut error.location);
            for cause in &mut error.causes {
                self.place(&mut cause.location);
            }
            for location in &mut error.also {
                self.place(location);
            }
            // Such files are often loaded by hand, in order, so the name may well be bound.
            let name = error.message.strip_suffix(" is not defined");
            if let Some(definer) = name.and_then(|name| self.project.definer(name, main)) {
                error.help = Some(format!("{} defines it, but is not loaded here", definer.name));
                error.downgrade(DowngradeReason::DefinedElsewhere);
            }
            ways.entry((place, error.rule)).or_default().push(error);
        }
        ways.into_iter().for_each(|(key, ways)| self.errors.entry(key).or_default().push(ways));
    }

    fn finish(mut self) -> Checked {
        self.procedures.sort_keys();
        for (((file, _), _), procedure) in self.procedures {
            self.all.files[file].procedures.push(procedure);
        }
        self.errors.sort_by(|(a, _), _, (b, _), _| a.cmp(b));
        for (((file, _), _), mut opinions) in self.errors {
            // The check of a library already allows for all that its importers can do. So an
            // importer adds only the errors that can be traced to its own values.
            if self.owners.get(&file) > Some(&0) {
                for error in opinions.iter_mut().flatten().filter(|error| error.is_stray) {
                    error.certain = false;
                    error.is_unlisted = true;
                }
            }
            // Code that one program leaves unused may be used by another, which defines all that it
            // needs.
            let is_unused =
                |ways: &Vec<Error>| ways[0].downgrade_reason == Some(DowngradeReason::Unused);
            if opinions.iter().all(is_unused) && Some(&opinions.len()) < self.owners.get(&file) {
                continue;
            }
            let gravity = |ways: &Vec<Error>| {
                Reverse((ways[0].certain, !ways[0].is_unlisted, ways[0].fails_if_reached))
            };
            let ways = opinions.into_iter().min_by_key(gravity).unwrap_or_default();
            match ways[0] {
                Error { is_silenced: true, .. } => self.all.silenced += 1,
                Error { is_unlisted: true, .. } => self.all.unlisted += 1,
                _ => self.all.errors.extend(ways),
            }
        }
        self.all.errors.sort_by_key(|error| !error.certain);
        self.all.notes = IndexSet::<String>::from_iter(self.all.notes).into_iter().collect();
        self.all
    }
}
