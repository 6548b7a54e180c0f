<?xml version="1.0" encoding="UTF-8"?>
<!-- As localhost.xml, on every interface. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="headway" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
