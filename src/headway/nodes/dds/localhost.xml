<?xml version="1.0" encoding="UTF-8"?>
<!--
  Our nodes ask for their messages over UDP, not shared memory. When a killed process is restarted, Fast DDS
  leaves its publishers writing to the dead one's queue until that is full, which at 10 Hz takes most of a minute.

  ROS's own transport for localhost would listen on every interface. Ours comes first, and so takes the ports.
-->
<profiles xmlns="http://www.eprosima.com">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>loopback</transport_id>
      <type>UDPv4</type>
      <maxInitialPeersRange>32</maxInitialPeersRange>
      <interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="headway" is_default_profile="true">
    <rtps>
      <userTransports><transport_id>loopback</transport_id></userTransports>
      <useBuiltinTransports>false</useBuiltinTransports>
      <defaultUnicastLocatorList>
        <locator><udpv4><address>127.0.0.1</address></udpv4></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
