"""JUnit XML: a suite for each core and a case for each job."""

from pathlib import Path

from junitparser import Failure, JUnitXml, Skipped, TestCase, TestSuite

from h264dv.flow.regress.regression import Regression
from h264dv.printable import printable, printable_line
from h264dv.report.replay import Replay


def write_junit(regression: Regression, replay: Replay, path: Path) -> None:
    report = JUnitXml("h264dv")
    for core in regression.cores:
        suite = TestSuite(name := printable_line(core.core.name))
        for result in core.results:
            case = TestCase(printable_line(result.job.name), name, round(result.seconds, 3))
            if result.failure:
                bucket = printable_line(result.failure.bucket)
                failure = Failure(printable(str(result.failure)), bucket)
                failure.text = printable(replay.command(result.job))
                case.result = [failure]
            suite.add_testcase(case)
        report.add_testsuite(suite)
    if regression.declined:
        suite = TestSuite("streams not run")
        for result in regression.declined:
            case = TestCase(printable_line(result.job.name), suite.name)
            case.result = [Skipped(printable(result.outcome.declined))]
            suite.add_testcase(case)
        report.add_testsuite(suite)
    report.update_statistics()
    report.write(str(path), pretty=True)
