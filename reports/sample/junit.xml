<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="iwftest" tests="2" failures="1" errors="0" time="1.301">
  <testsuite name="Reference IWF (built in, not a real device) with floor-taken-names-listener applied" tests="2" failures="1" errors="0" time="1.301" skipped="0" timestamp="2026-12-20T03:51:36">
    <properties>
      <property name="device" value="Reference IWF (built in, not a real device) with floor-taken-names-listener applied"/>
      <property name="requirements.untested" value="179"/>
      <property name="requirements.total" value="187"/>
      <property name="device.reference" value="true"/>
      <property name="tool.version" value="0.1.0"/>
      <property name="cases.digest" value="e0ce5f9ce311e070ee1f2c58c6a7e320a181b60c553c893b96fe9571720a6bf3"/>
      <property name="dialect" value="standard"/>
      <property name="complete" value="true"/>
      <property name="basis" value="The requirements are taken from 3GPP TR 24.883, TS 24.379, TS 23.283 and TS 22.179, and from the specifications that they refer to. This report claims neither conformance to TS 29.379 nor any certification."/>
    </properties>
    <testcase name="floor/grant-and-release" classname="iwftest.floor" time="1.298">
      <failure type="fail" message="the Floor Taken for bob is not as wanted (field granted-party: wanted sip:alice@mcptt.example.org or (absent), got sip:carol@mcptt.example.org)">error[step.mismatch]: the Floor Taken for bob is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker or nobody
  step        testcases/floor/grant-and-release.yaml:12
  message     23 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:alice@mcptt.example.org or (absent)
    got       sip:carol@mcptt.example.org
error[step.mismatch]: the Floor Taken for carol is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker or nobody
  step        testcases/floor/grant-and-release.yaml:12
  message     24 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:alice@mcptt.example.org or (absent)
    got       sip:carol@mcptt.example.org
error[step.mismatch]: the Floor Taken for alice is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker or nobody
  step        testcases/floor/grant-and-release.yaml:19
  message     33 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:bob@mcptt.example.org or (absent)
    got       sip:carol@mcptt.example.org
error[step.mismatch]: the Floor Taken for carol is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker or nobody
  step        testcases/floor/grant-and-release.yaml:19
  message     35 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:bob@mcptt.example.org or (absent)
    got       sip:carol@mcptt.example.org
</failure>
    </testcase>
    <testcase name="private-call/emergency/no-alert" classname="iwftest.private-call" time="0.002"/>
    <system-out>Reference IWF (built in, not a real device) with floor-taken-names-listener applied: 179 of 187 requirements left untested
This run tested the harness&apos;s own reference IWF. It says nothing about any real device.
Its behaviour was changed on purpose, by floor-taken-names-listener.
Failed: the device failed 1 case.
</system-out>
  </testsuite>
</testsuites>
