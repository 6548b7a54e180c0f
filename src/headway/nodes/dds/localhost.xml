<?xml version="1.0" encoding="UTF-8"?>
<!--
  Our nodes ask for their messages over UDP, not shared memory. When a killed process is restarted, Fast DDS
  leaves its publishers writing to the dead one's queue until that is full, which at 10 Hz takes most of a minute.
-->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="headway" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4><address>127.0.0.1</address></udpv4></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
