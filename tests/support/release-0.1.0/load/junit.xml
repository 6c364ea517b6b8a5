<?xml version="1.0" encoding="UTF-8"?>
<testsuite name="Reference IWF (built in, not a real device)" tests="1" failures="0" errors="0" time="0.202">
  <testcase name="cases/options.yaml" classname="iwftest.load">
    <system-out>Reference IWF (built in, not a real device): cases/options.yaml
  Calls a second: 10 wanted, 9.9 achieved; 0.2 s in all

  Latency in ms                        count       50%       95%       99%       max
  200 OK (OPTIONS) for alice               3      0.31      0.64      0.64      0.64  cases/options.yaml:6
</system-out>
  </testcase>
</testsuite>