//! A set of files as one project: which are programs, and where each library is.

mod outline;
mod walk;

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use monadic_aam::budget::Limits;
use monadic_aam::scheme::{Files, OpenProgram};
use outline::Outline;

use crate::args::LanguageArgs;
use crate::input::{self, Input};
use crate::location::normalized;
use crate::{Outcome, limits};

/// The endings of a library's file.
const LIBRARY_EXTENSIONS: [&str; 3] = ["sld", "sls", "scm"];

pub struct Project<'a> {
    pub inputs: Vec<Input>,
    language: &'a LanguageArgs,
    externals: &'a [String],
    outlines: Vec<Outline>,
    /// The folders that were named.
    folders: Vec<PathBuf>,
    /// Each input's index, by its [`identity`] and by its normalized name.
    indices: HashMap<PathBuf, usize>,
    /// The inputs that define each library.
    libraries: HashMap<Vec<String>, Vec<usize>>,
    /// The inputs whose top levels define each name.
    definers: HashMap<&'static str, Vec<usize>>,
}

impl<'a> Project<'a> {
    /// The project of these files, and of the Scheme files under these folders.
    pub fn at(paths: &[PathBuf], language: &'a LanguageArgs, externals: &'a [String]) -> Self {
        let mut project =
            Project::of(paths.iter().flat_map(|it| walk::inputs_at(it)), language, externals);
        project.folders = paths.iter().filter(|path| path.is_dir()).cloned().collect();
        project
    }

    pub fn of(
        inputs: impl IntoIterator<Item = Input>,
        language: &'a LanguageArgs,
        externals: &'a [String],
    ) -> Self {
        let (mut seen, mut inputs) = (HashSet::new(), Vec::from_iter(inputs));
        inputs.retain(|input| seen.insert(identity(&input.path)));
        let outline = |input: &Input| {
            input.bytes().map(|bytes| Outline::of(bytes, language.fold_case)).unwrap_or_default()
        };
        let outlines: Vec<Outline> = inputs.iter().map(outline).collect();
        let (mut indices, mut libraries, mut definers) =
            (HashMap::new(), HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for (index, (input, outline)) in inputs.iter().zip(&outlines).enumerate() {
            indices.insert(identity(&input.path), index);
            indices.insert(normalized(input.name.as_ref()), index);
            outline
                .libraries
                .iter()
                .for_each(|it| libraries.entry(it.clone()).or_default().push(index));
            outline
                .names
                .iter()
                .chain(&outline.exports)
                .for_each(|&name| definers.entry(name).or_default().push(index));
        }
        let folders = Vec::new();
        Project { inputs, language, externals, outlines, folders, indices, libraries, definers }
    }

    /// The input that the front end knows by this name.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        let path = Path::new(name);
        self.indices.get(&normalized(path)).or_else(|| self.indices.get(&identity(path))).copied()
    }

    /// For each input, whether another seems to include or load it.
    pub fn parts(&self) -> Vec<bool> {
        let mut is_part = vec![false; self.inputs.len()];
        for (index, outline) in self.outlines.iter().enumerate() {
            let above = self.inputs[index].path.ancestors().skip(1).map(Path::to_owned);
            let folders: Vec<_> = above.chain(self.search_path(index)).collect();
            for name in &outline.parts {
                let paths = folders.iter().flat_map(|folder| {
                    ["", ".scm", ".ss"].map(|end| folder.join(format!("{name}{end}")))
                });
                let part = paths.filter_map(|path| self.index_of(&path.to_string_lossy())).next();
                part.filter(|&part| part != index).inspect(|&part| is_part[part] = true);
            }
        }
        is_part
    }

    /// The nearest other input that defines the name, unless this one is a library or a program
    /// with imports. Those say where their names come from, and a script need not.
    pub fn definer(&self, name: &str, index: usize) -> Option<&Input> {
        let Outline { libraries, imports, .. } = &self.outlines[index];
        let others = self.definers.get(name).filter(|_| libraries.is_empty() && !imports);
        self.nearest(others?, index).map(|other| &self.inputs[other])
    }

    /// The program that starts at an input. A `fragment` belongs in some other file, so the names
    /// that it lacks may come from there.
    pub fn open(&self, index: usize, fragment: bool, limits: &Limits) -> Outcome<OpenProgram> {
        let frontend = input::frontend(self.language).files(Neighbours { project: self, index });
        let frontend = self.search_path(index).fold(frontend, |it, folder| it.search_path(folder));
        let frontend = self.externals.iter().fold(frontend, |it, name| it.external(name));
        let input = &self.inputs[index];
        let frontend = frontend.fragment(fragment);
        limits::read_within(limits, || {
            frontend.open(&input.name, input.bytes()?).map_err(input::refusal)
        })
    }

    /// The folders that an input's paths may start from, besides its own.
    fn search_path(&self, index: usize) -> impl Iterator<Item = PathBuf> {
        let roots = self.roots(index).filter(|(start, _)| start.is_empty()).map(|(_, root)| root);
        roots.chain(self.folders.iter().cloned())
    }

    /// For each library of an input, the folder that its name is relative to, and the first parts
    /// of the name that its path leaves out. For `(pfds queues)` in `queues.sls`, that is `pfds`.
    fn roots(&self, index: usize) -> impl Iterator<Item = (&[String], PathBuf)> {
        self.outlines[index].libraries.iter().filter_map(move |name| {
            let given = self.inputs[index].path.with_extension("");
            let full = identity(given.parent()?).join(given.file_name()?);
            let parts = full.iter().rev().zip(name.iter().rev());
            let shared = parts.take_while(|(step, part)| *step == part.as_str()).count();
            let root = (1..shared).fold(given.parent()?.to_owned(), |root, _| root.join(".."));
            (shared > 0).then(|| (&name[..name.len() - shared], normalized(&root)))
        })
    }

    /// Of several inputs, the one whose path starts most like this one's, and is then shortest.
    fn nearest(&self, candidates: &[usize], index: usize) -> Option<usize> {
        let distance = |&other: &usize| {
            let [ours, theirs] = [index, other].map(|it| self.inputs[it].path.components());
            let shared = ours.zip(theirs.clone()).take_while(|(a, b)| a == b).count();
            (std::cmp::Reverse(shared), theirs.count())
        };
        candidates.iter().copied().filter(|&other| other != index).min_by_key(distance)
    }
}

/// The files as one of a project's programs sees them.
struct Neighbours<'a> {
    project: &'a Project<'a>,
    index: usize,
}

impl Files for Neighbours<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // The front end has only the readable form of a name that is not UTF-8.
        let known = self.project.indices.get(&normalized(path));
        match known.and_then(|&index| self.project.inputs[index].bytes().ok()) {
            Some(bytes) => Ok(bytes.to_vec()),
            None => input::read_included(path),
        }
    }

    fn library(&self, name: &[String]) -> Option<PathBuf> {
        let Neighbours { project, index } = *self;
        if let Some(other) = project.libraries.get(name).and_then(|it| project.nearest(it, index)) {
            return Some(project.inputs[other].name.clone().into());
        }
        let roots = project.roots(index).chain([(&[][..], PathBuf::new())]);
        let stems =
            roots.filter_map(|(start, root)| Some(root.join(name.strip_prefix(start)?.join("/"))));
        let files =
            stems.flat_map(|stem| LIBRARY_EXTENSIONS.map(|it| stem.with_added_extension(it)));
        files.into_iter().find(|file| file.is_file())
    }
}

/// A path that is the same for all the paths to one file.
fn identity(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    // A link to a file is a file of its own, since the files beside it may be others.
    let is_link = path.is_symlink() && path.is_file();
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if is_link => identity(folder).join(name),
        _ => path.canonicalize().unwrap_or_else(|_| normalized(path)),
    }
}
