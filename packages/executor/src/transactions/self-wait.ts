import type { Transaction } from '@tybatis/datasource';
import { TransactionError } from '@tybatis/errors';
import type { Runtime } from '../execution/runtime.js';

/** With one writer at a time, work inside a transaction's callback cannot wait for that transaction's lock. */
export function refuseSelfWait(runtime: Runtime, own: Transaction, access: 'read' | 'write'): void {
  for (let scope = runtime.ambient.get(); scope; scope = scope.outer) {
    const { transaction } = scope.state;
    // A block that has returned waits for nobody, so its lock is about to be free.
    if (transaction === own || scope.state.ended) continue;
    if (!transaction.blocks(own.needs(access))) continue;
    throw new TransactionError(
      'SELF_DEADLOCK',
      'SQLite has one writer at a time, and this call would wait for the transaction that it is made in. ' +
        `Join that transaction, use propagation 'NESTED', or make the call in afterCommit.`,
    );
  }
}
