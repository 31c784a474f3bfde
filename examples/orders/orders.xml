<?xml version="1.0" encoding="UTF-8"?>
<orders>
  <order id="A-17" paid="true">
    <customer>Åsa &amp; Co</customer>
    <line sku="kettle" price="30.00" />
    <line sku="cup" price="4.50" />
  </order>
  <order id="A-18" paid="false">
    <customer>Birch Cafe</customer>
    <line sku="cup" price="4.50" />
  </order>
</orders>
