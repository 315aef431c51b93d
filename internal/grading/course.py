"""Make an nbgrader course in the working directory, and release it or report on it.

The request is JSON on standard input, and the reply JSON on standard output.
Each lesson is an assignment of one notebook.
"""

import html
import json
import re
import sys
from pathlib import Path
from typing import Any

import jinja2
import nbformat
from nbconvert.exporters import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbgrader.api import Gradebook
from nbgrader.converters import GenerateAssignment, GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import SaveAutoGrades
from traitlets.config import Config


class FeedbackExporter(HTMLExporter):
    """Shows HTML in a student's text as text, so that opening feedback runs nothing of theirs."""

    exclude_input_prompt = exclude_output_prompt = True

    @jinja2.pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        renderer = IPythonRenderer(
            escape=True,
            allow_harmful_protocols=("data:image/",),
            exclude_anchor_links=True,
            attachments=context.get("cell", {}).get("attachments", {}),
        )
        try:
            return str(MarkdownWithMath(renderer=renderer).render(source))
        except Exception:  # Such as a link to a picture that is not there.
            return f"<pre>{html.escape(source)}</pre>"


def name_links(page: str) -> str:
    """Name the questions in the table of contents, where nbgrader gives only their kind."""
    return re.sub(r'(href="#([\w-]+?)(?:-check)?">)(?:Test cell|Written response)', r"\1\2", page)


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def release(config: dict[str, Any], sources: dict[str, str]) -> dict[str, str]:
    """Return the students' copy of each lesson."""
    for lesson, text in sources.items():
        write(Path("source", lesson, f"{lesson}.ipynb"), text)
    GenerateAssignment(CourseDirectory(assignment_id="*"), config=Config(config)).start()
    return {name: Path("release", name, f"{name}.ipynb").read_text("utf-8") for name in sources}


def report(
    config: dict[str, Any], sources: dict[str, str], papers: list[dict[str, Any]]
) -> list[dict[str, float]]:
    """Score notebooks that have been run, write their feedback, and return the scores by cell."""
    release(config, sources)
    course = CourseDirectory(assignment_id="*")
    scores = []
    for number, paper in enumerate(papers):
        student, lesson = f"s{number}", paper["lesson"]  # nbgrader would read a name as a pattern.
        notebook = nbformat.reads(json.dumps(paper["notebook"]), as_version=4)
        write(Path("autograded", student, lesson, f"{lesson}.ipynb"), nbformat.writes(notebook))
        with Gradebook(course.db_url) as gradebook:
            gradebook.add_student(student)
            gradebook.add_submission(lesson, student)
        ids = {"student": student, "assignment": lesson, "notebook": lesson}
        SaveAutoGrades().preprocess(notebook, {"nbgrader": {**ids, "db_url": course.db_url}})
        with Gradebook(course.db_url) as gradebook:
            for mark in paper["marks"]:
                where = lesson, lesson, student
                gradebook.find_grade(mark["graded"], *where).manual_score = mark["points"]
                gradebook.find_comment(mark["answer"], *where).manual_comment = mark["comment"]
            gradebook.db.commit()
            grades = gradebook.find_submission_notebook(lesson, lesson, student).grades
            scores.append({grade.name: grade.score for grade in grades})

    GenerateFeedback(course, exporter_class=FeedbackExporter).start()
    for number, paper in enumerate(papers):
        page = Path("feedback", f"s{number}", paper["lesson"], f"{paper['lesson']}.html")
        write(Path(paper["feedback"]), name_links(page.read_text("utf-8")))
    return scores


def main() -> None:
    request = json.load(sys.stdin.buffer)
    job: Any = {"release": release, "report": report}[request.pop("job")]
    json.dump(job(**request), sys.stdout)


if __name__ == "__main__":
    main()
