//! What the report says of the case and the files that produced it.

use std::path::Path;

use shoal_plot::Page;

use crate::Job;
use crate::job::Provenance;

/// A message without the folder of the case, which means nothing to whoever is sent the report.
pub(super) fn without_folder(job: &Job, message: &str) -> String {
    let folder = job
        .provenance
        .as_ref()
        .and_then(|own| own.case.path.parent())
        .unwrap_or(Path::new(""))
        .join("");
    message
        .strip_prefix(&*folder.to_string_lossy())
        .unwrap_or(message)
        .to_owned()
}

pub(super) fn show(page: &mut Page, job: &Job) {
    let Some(Provenance {
        case,
        inputs,
        understood,
        conversions,
        ..
    }) = &job.provenance
    else {
        return;
    };
    page.heading("Inputs");
    if !understood.is_empty() {
        let rows = understood.iter().map(|input| {
            [
                input.key.clone(),
                input.path.display().to_string(),
                input.to_string(),
            ]
        });
        page.table(["Key", "File", "Read as"], rows);
    }
    if !conversions.is_empty() {
        page.table(
            ["Conversions"],
            conversions
                .iter()
                .map(|conversion| [without_folder(job, conversion)]),
        );
    }
    if !inputs.is_empty() {
        let rows = inputs.iter().map(|input| {
            [
                input.path.display().to_string(),
                input.bytes.to_string(),
                input
                    .checksum
                    .map_or("read in part".to_owned(), |checksum| {
                        format!("0x{checksum:08x}")
                    }),
            ]
        });
        page.folded(&format!("Files read: {}", inputs.len()), |page| {
            _ = page.table(["File", "Bytes", "CRC-32"], rows)
        });
    }
    page.table_title(&case.path.file_name().unwrap_or_default().to_string_lossy())
        .listing(&case.text);
}
