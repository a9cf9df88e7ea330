"""Writers for the output formats."""

from ocr_core import Register, hookimpl


@hookimpl
def register_writers(register: Register) -> None:
    register("txt", "horof_writers.plain:Text")
    register("json", "horof_writers.plain:Json")
    register("html", "horof_writers.editable.html:Html")
    register("md", "horof_writers.editable.markdown:Markdown")
    register("docx", "horof_writers.editable.word:Word")
    register("epub", "horof_writers.editable.epub:Epub")
    register("xlsx", "horof_writers.editable.excel:Excel")
    register("hocr", "horof_writers.hocr:Hocr")
    register("alto", "horof_writers.alto:Alto")
    register("page", "horof_writers.page_xml:PageXml")
    register("tsv", "horof_writers.tsv:Tsv")
    register("pdf", "horof_writers.pdf:SearchablePdf")
    register("overlay", "horof_writers.overlay:Overlay")
