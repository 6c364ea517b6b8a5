<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="iwftest" tests="2" failures="1" errors="0" time="2.622">
  <testsuite name="Reference IWF (built in, not a real device) with floor-taken-names-listener applied" tests="2" failures="1" errors="0" time="2.622" skipped="0" timestamp="2026-12-20T02:53:02">
    <properties>
      <property name="device" value="Reference IWF (built in, not a real device) with floor-taken-names-listener applied"/>
      <property name="requirements.untested" value="176"/>
      <property name="requirements.total" value="184"/>
      <property name="device.reference" value="true"/>
      <property name="tool.version" value="0.1.0"/>
      <property name="cases.digest" value="36432bb03623fa8af01606d7c945122b1d23e91ac40e31e1cce7c521c99bbbf0"/>
      <property name="dialect" value="standard"/>
      <property name="complete" value="true"/>
      <property name="basis" value="The requirements are taken from 3GPP TR 24.883, TS 24.379, TS 23.283 and TS 22.179, and from the specifications that they refer to. This report claims neither conformance to TS 29.379 nor any certification."/>
    </properties>
    <testcase name="floor/grant-and-release" classname="iwftest.floor" time="2.573">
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
</failure>
    </testcase>
    <testcase name="private-call/emergency/no-alert" classname="iwftest.private-call" time="0.143"/>
    <system-out>Reference IWF (built in, not a real device) with floor-taken-names-listener applied: 176 of 184 requirements left untested
This run tested the harness&apos;s own reference IWF. It says nothing about any real device.
Its behaviour was changed on purpose, by floor-taken-names-listener.
Failed: the device failed 1 case.
</system-out>
  </testsuite>
</testsuites>
