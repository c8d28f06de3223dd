from app.results.charts.lanes import lanes_of
from app.results.dual_task import trial_table
from assessment import write_recording
from tests.support.builders import pdf_pages
from tests.support.dual_task import whole_session
from tests.support.shell import kinecog, strict_json


def test_analyze_gives_the_cognitive_vector_and_a_report_section(tmp_path):
    analysis, file, report = whole_session(), tmp_path / "dual.mcap", tmp_path / "report.pdf"
    write_recording(analysis.recording, file)
    done = kinecog("analyze", file, "--task", "dual-task", "--json", "--pdf", report)
    result = strict_json(done.stdout)
    vector = [name for name in result["measures"] if name[-1].isdigit()]
    assert len(vector) == 12 and all(result["measures"][name]["value"] > 0 for name in vector)
    names = {event["name"] for event in result["events"]}
    assert names >= {"calculating", "stepping", "both", "correct-answer", "wrong-answer", "step"}
    text = " ".join(pdf_pages(report))
    assert " ".join(trial_table(analysis.detail)[1]) in text
    assert "Stepping cost (%)" in text and "Thinking cost (%)" in text
    lanes = lanes_of(analysis.events)  # a wrong answer shows by its row, not by colour alone
    assert lanes[:3] == ["left", "right", "correct"] and lanes[-1] == "wrong"
    assert " ".join(lanes) in text
