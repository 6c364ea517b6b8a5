<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="iwftest" tests="2" failures="1" errors="0" time="0.013">
  <testsuite name="Reference IWF (built in, not a real device) with emergency-not-said applied" tests="2" failures="1" errors="0" time="0.013" skipped="0" timestamp="2026-12-25T03:42:10">
    <properties>
      <property name="device" value="Reference IWF (built in, not a real device) with emergency-not-said applied"/>
      <property name="requirements.untested" value="186"/>
      <property name="requirements.total" value="187"/>
      <property name="device.reference" value="true"/>
      <property name="tool.version" value="0.1.0"/>
      <property name="cases.digest" value="239699fcbc5fd2c7acc54860e652a97ef6f319c2ddff6902af72deb40c4ae22d"/>
      <property name="dialect" value="standard"/>
      <property name="complete" value="true"/>
      <property name="basis" value="The requirements are taken from 3GPP TR 24.883, TS 24.379, TS 23.283 and TS 22.179, and from the specifications that they refer to. This report claims neither conformance to TS 29.379 nor any certification."/>
    </properties>
    <testcase name="emergency" classname="iwftest" time="0.006">
      <failure type="fail" message="the INVITE for bob is not as wanted (info emergency-ind: wanted true, got false)">error[step.mismatch]: the INVITE for bob is not as wanted
  requirement 24.883/111.1.1.4.1/3a
              An authorised emergency call carries emergency-ind true; an unauthorised one never does
  step        cases/emergency.yaml:5
  message     5 in the trace (INVITE)
  at          info emergency-ind
    wanted    true
    got       false
  | --- wanted
  | +++ got
  | @@ -28,7 +28,7 @@
  |        &lt;mcpttURI&gt;sip:radio@iwf.example.org&lt;/mcpttURI&gt;
  |      &lt;/mcptt-calling-user-id&gt;
  |      &lt;emergency-ind type=&quot;Normal&quot;&gt;
  | -      &lt;mcpttBoolean&gt;true&lt;/mcpttBoolean&gt;
  | +      &lt;mcpttBoolean&gt;false&lt;/mcpttBoolean&gt;
  |      &lt;/emergency-ind&gt;
  |      &lt;alert-ind type=&quot;Normal&quot;&gt;
  |        &lt;mcpttBoolean&gt;false&lt;/mcpttBoolean&gt;
</failure>
    </testcase>
    <testcase name="options" classname="iwftest" time="0.001"/>
    <system-out>Reference IWF (built in, not a real device) with emergency-not-said applied: 186 of 187 requirements left untested
This run tested the harness&apos;s own reference IWF. It says nothing about any real device.
Its behaviour was changed on purpose, by emergency-not-said.
Failed: the device failed 1 case.
</system-out>
  </testsuite>
</testsuites>
