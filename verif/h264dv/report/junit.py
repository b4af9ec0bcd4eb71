"""JUnit XML: a suite for each core and a case for each job."""

import re
from pathlib import Path

from junitparser import Failure, JUnitXml, TestCase, TestSuite

from h264dv.flow.regression import Regression
from h264dv.report.replay import Replay

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


def write_junit(regression: Regression, replay: Replay, path: Path) -> None:
    report = JUnitXml("h264dv")
    for core in regression.cores:
        suite = TestSuite(core.core.name)
        for result in core.results:
            case = TestCase(result.job.name, core.core.name, round(result.seconds, 3))
            if result.failure:
                failure = Failure(_NOT_XML.sub("?", str(result.failure)), result.failure.bucket)
                failure.text = _NOT_XML.sub("?", replay.command(result.job))
                case.result = [failure]
            suite.add_testcase(case)
        report.add_testsuite(suite)
    report.update_statistics()
    report.write(str(path), pretty=True)
