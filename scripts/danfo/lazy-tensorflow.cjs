// Few of Danfo's methods use tensors, but every new frame asks whether its data is one.
let loaded;
const Tensor = { [Symbol.hasInstance]: (value) => loaded !== undefined && value instanceof loaded.Tensor };

module.exports = new Proxy(
  {},
  {
    get(_, name) {
      if (name === '__esModule') return undefined;
      return name === 'Tensor' && !loaded ? Tensor : (loaded ??= require('./tensorflow.js'))[name];
    },
  },
);
