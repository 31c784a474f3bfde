AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Turns one large XML object into CSV parts, on many Lambda functions

Parameters:
  SourceBucket:
    Type: String
    Description: The bucket that holds the XML

Globals:
  Function:
    CodeUri: dist
    Runtime: nodejs22.x
    # One full core
    MemorySize: 1769
    Timeout: 900
    Environment:
      Variables:
        WORK_BUCKET: !Ref WorkBucket

Resources:
  WorkBucket:
    Type: AWS::S3::Bucket
    Properties:
      LifecycleConfiguration:
        Rules:
          - Status: Enabled
            AbortIncompleteMultipartUpload:
              DaysAfterInitiation: 1

  SplitFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.splitHandler
      Policies:
        - S3ReadPolicy:
            BucketName: !Ref SourceBucket
        - S3CrudPolicy:
            BucketName: !Ref WorkBucket

  ReadFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.readHandler
      Policies:
        - S3ReadPolicy:
            BucketName: !Ref SourceBucket
        - S3CrudPolicy:
            BucketName: !Ref WorkBucket

  SettleFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.settleHandler
      Policies:
        - S3CrudPolicy:
            BucketName: !Ref WorkBucket

  Machine:
    Type: AWS::Serverless::StateMachine
    Properties:
      # A Distributed Map starts executions of its own machine, so the policy has to know the name.
      Name: !Ref AWS::StackName
      DefinitionUri: machine.asl.json
      DefinitionSubstitutions:
        SplitArn: !GetAtt SplitFunction.Arn
        ReadArn: !GetAtt ReadFunction.Arn
        SettleArn: !GetAtt SettleFunction.Arn
        WorkBucket: !Ref WorkBucket
      Policies:
        - LambdaInvokePolicy:
            FunctionName: !Ref SplitFunction
        - LambdaInvokePolicy:
            FunctionName: !Ref ReadFunction
        - LambdaInvokePolicy:
            FunctionName: !Ref SettleFunction
        - S3ReadPolicy:
            BucketName: !Ref WorkBucket
        - Statement:
            - Effect: Allow
              Action: states:StartExecution
              Resource: !Sub arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:stateMachine:${AWS::StackName}
            - Effect: Allow
              Action: [states:DescribeExecution, states:StopExecution]
              Resource: !Sub arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:execution:${AWS::StackName}/*

Outputs:
  Machine:
    Value: !Ref Machine
  WorkBucket:
    Value: !Ref WorkBucket
