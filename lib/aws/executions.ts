import { DescribeExecutionCommand, SFNClient, StartExecutionCommand } from '@aws-sdk/client-sfn';
import { nameOf, SpellsiftError } from '../errors';
import { clientSettings } from '../storage/s3-client';
import { reasonOf } from '../storage/s3-errors';
import { withRetries } from '../storage/s3-retries';
import { type Attempt, bareAttempt, executionName } from './attempt';

/** The executions of one state machine, each named after its attempt. */
export class Executions {
  private readonly client: SFNClient;

  constructor(private readonly stateMachineArn: string) {
    this.client = new SFNClient({ ...clientSettings(), region: stateMachineArn.split(':')[3] });
  }

  /** False if that execution has already come and gone. Starting one that is running changes nothing. */
  async start(attempt: Attempt): Promise<boolean> {
    const input = {
      stateMachineArn: this.stateMachineArn,
      name: executionName(attempt),
      input: JSON.stringify({ attempt: bareAttempt(attempt) }),
    };
    const started = await this.call('start', attempt, 'ExecutionAlreadyExists', () =>
      this.client.send(new StartExecutionCommand(input)),
    );
    return started !== undefined;
  }

  /** Such as `RUNNING` or `ABORTED`. Undefined if it never started. */
  async stateOf(attempt: Attempt): Promise<string | undefined> {
    const executionArn = `${this.stateMachineArn.replace(':stateMachine:', ':execution:')}:${executionName(attempt)}`;
    const execution = await this.call('look up', attempt, 'ExecutionDoesNotExist', () =>
      this.client.send(new DescribeExecutionCommand({ executionArn })),
    );
    return execution?.status;
  }

  /** Undefined if the answer is the error named `expected`. */
  private async call<T>(
    action: string,
    attempt: Attempt,
    expected: string,
    send: () => Promise<T>,
  ): Promise<T | undefined> {
    try {
      return await withRetries(send);
    } catch (cause) {
      if (nameOf(cause) === expected) return undefined;
      throw new SpellsiftError(
        `Cannot ${action} the execution ${executionName(attempt)}: ${reasonOf(cause)}`,
        {
          cause,
        },
      );
    }
  }
}
