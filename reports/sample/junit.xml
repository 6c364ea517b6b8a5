<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="iwftest" tests="2" failures="1" errors="0" time="2.046">
  <testsuite name="Reference IWF (built in, not a real device) with floor-taken-names-listener applied" tests="2" failures="1" errors="0" time="2.046" skipped="0" timestamp="2026-12-25T19:43:41">
    <properties>
      <property name="device" value="Reference IWF (built in, not a real device) with floor-taken-names-listener applied"/>
      <property name="requirements.untested" value="591"/>
      <property name="requirements.total" value="604"/>
      <property name="device.calls-itself" value="iwftest-reference/0.1.0"/>
      <property name="device.reference" value="true"/>
      <property name="tool.version" value="0.1.0"/>
      <property name="cases.digest" value="408a64fb820ec6ebf4e1a5716234e9296da482cd13c1a016c3cc1af01cdb4098"/>
      <property name="dialect" value="standard"/>
      <property name="complete" value="true"/>
      <property name="basis" value="The requirements are taken from 3GPP TS 29.380, TR 24.883, TS 24.379, TS 23.283 and TS 22.179, and from the specifications that they refer to. The requirements of TS 24.379 bind an IWF by analogy, or as what its peers insist on. This report claims neither conformance to TS 29.379 nor any certification."/>
    </properties>
    <testcase name="floor/grant-and-release" classname="iwftest.floor" time="1.862">
      <failure type="fail" message="Floor Taken to bob names carol, who has not asked for the floor">error[floor-state.taken-by-other]: Floor Taken to bob names carol, who has not asked for the floor
  clause      TS 29.380 6.3.4.4.2, 6.5.4.6
  message     25 in the trace (Floor Taken)
error[floor-state.taken-by-other]: Floor Taken to carol names carol, who has not asked for the floor
  clause      TS 29.380 6.3.4.4.2, 6.5.4.6
  message     26 in the trace (Floor Taken)
error[step.mismatch]: the Floor Taken for bob is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker unless privacy applies (TS 29.380 6.3.4.4.2)
  requirement 29.380/6.3.4.4.2/taken
              On a grant, every other MCPTT member gets Floor Taken (also 6.3.5.3.3)
  step        testcases/floor/grant-and-release.yaml:12
  message     25 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:alice@mcptt.example.org
    got       sip:carol@mcptt.example.org
error[step.mismatch]: the Floor Taken for carol is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker unless privacy applies (TS 29.380 6.3.4.4.2)
  requirement 29.380/6.3.4.4.2/taken
              On a grant, every other MCPTT member gets Floor Taken (also 6.3.5.3.3)
  step        testcases/floor/grant-and-release.yaml:12
  message     26 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:alice@mcptt.example.org
    got       sip:carol@mcptt.example.org
error[floor-state.taken-by-other]: Floor Taken to alice names carol, who has not asked for the floor
  clause      TS 29.380 6.3.4.4.2, 6.5.4.6
  message     35 in the trace (Floor Taken)
error[step.mismatch]: the Floor Taken for alice is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker unless privacy applies (TS 29.380 6.3.4.4.2)
  requirement 29.380/6.3.4.4.2/taken
              On a grant, every other MCPTT member gets Floor Taken (also 6.3.5.3.3)
  step        testcases/floor/grant-and-release.yaml:19
  message     35 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:bob@mcptt.example.org
    got       sip:carol@mcptt.example.org
error[step.mismatch]: the Floor Taken for carol is not as wanted
  requirement 24.380/6.3.4/taken
              The other members get Floor Taken, which names the talker unless privacy applies (TS 29.380 6.3.4.4.2)
  requirement 29.380/6.3.4.4.2/taken
              On a grant, every other MCPTT member gets Floor Taken (also 6.3.5.3.3)
  step        testcases/floor/grant-and-release.yaml:19
  message     37 in the trace (Floor Taken)
  at          field granted-party
    wanted    sip:bob@mcptt.example.org
    got       sip:carol@mcptt.example.org
</failure>
      <system-out>[[ATTACHMENT|reports/sample/evidence/floor.grant-and-release/capture.pcapng]]
</system-out>
    </testcase>
    <testcase name="private-call/emergency/no-alert" classname="iwftest.private-call" time="0.029"/>
    <system-out>Reference IWF (built in, not a real device) with floor-taken-names-listener applied: 591 of 604 requirements left untested
This run tested the harness&apos;s own reference IWF. It says nothing about any real device.
Its behaviour was changed on purpose, by floor-taken-names-listener.
Failed: the device failed 1 case.
</system-out>
  </testsuite>
</testsuites>
