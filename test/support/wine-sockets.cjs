// Wine 8 lacks the socket option for a keepalive's delay, and so fails every connection that `fetch` makes.
const { Socket } = process.getBuiltinModule('node:net');

Socket.prototype.setKeepAlive = function () {
  return this;
};
