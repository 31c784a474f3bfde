AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Turns orders in XML into JSON

Resources:
  OrdersFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: dist
      Handler: handler.handler
      Runtime: nodejs22.x
      MemorySize: 128
      Timeout: 15
      Events:
        Post:
          Type: HttpApi
          Properties:
            Path: /orders
            Method: POST

Outputs:
  Url:
    Value: !Sub https://${ServerlessHttpApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}/orders
