export const schemaOf = (body) =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="urn:o" targetNamespace="urn:o" elementFormDefault="qualified">${body}</xs:schema>`

/** Each order has a name from a short list, so that a wrongly decoded one is a problem. */
export const ORDERS = {
  'main.xsd': schemaOf(`<xs:include schemaLocation="sub/types.xsd"/>
    <xs:element name="r"><xs:complexType><xs:sequence>
      <xs:element name="o" maxOccurs="unbounded"><xs:complexType>
        <xs:sequence><xs:element name="name" type="Name"/><xs:element name="sum" type="Money"/></xs:sequence>
        <xs:attribute name="id" type="xs:int"/>
      </xs:complexType></xs:element>
    </xs:sequence></xs:complexType></xs:element>`),
  'sub/types.xsd': schemaOf(`
    <xs:simpleType name="Name"><xs:restriction base="xs:string"><xs:pattern value="Zoë|表|\uFFFD"/></xs:restriction></xs:simpleType>
    <xs:simpleType name="Money"><xs:restriction base="xs:decimal"><xs:minInclusive value="0"/></xs:restriction></xs:simpleType>`),
}
